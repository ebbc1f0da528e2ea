"""Prints the coefficients used by the kernels' elementary functions, constant term first.

Each is a weighted minimax fit by Lawson's iteration. Needs NumPy and SciPy.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
Function = Callable[[Array], Array]


def fit(name: str, f: Function, weight: Function, low: float, high: float, degree: int) -> None:
    """Minimises the largest weight(x) |p(x) - f(x)| on [low, high]."""
    x = (low + high) / 2 + (high - low) / 2 * np.cos(np.pi * (np.arange(2000) + 0.5) / 2000)
    basis = np.vander(x, degree + 1, increasing=True) * weight(x)[:, None]
    wanted = f(x) * weight(x)
    norms = np.abs(basis).max(axis=0)
    emphasis = np.ones_like(x)
    for _ in range(200):
        root = np.sqrt(emphasis)
        solution = np.linalg.lstsq(basis / norms * root[:, None], wanted * root, rcond=None)[0]
        error = np.abs(basis @ (solution / norms) - wanted)
        emphasis *= error / (emphasis @ error) + 1e-12
    terms = ", ".join(f"{np.float32(c):.9g}F" for c in solution / norms)
    print(f"{name} (error {error.max():.1e}): {terms}")


def fit_relative(name: str, f: Function, low: float, high: float, degree: int) -> None:
    fit(name, f, lambda x: 1 / np.abs(f(x)), low, high, degree)


def normal_over_width(w: Array) -> Array:
    """z / (1 - 2q) for the upper tail q with w = -log(4q(1 - q))."""
    width = np.sqrt(-np.expm1(-w))
    return np.asarray(-special.ndtri(np.exp(-w) / (2 * (1 + width))) / width)


def log_remainder(w: Array) -> Array:
    """(w - w^2/2 + w^3/3 - log(1 + w)) / w^4."""
    return np.asarray(sum((-w) ** k / (k + 4) for k in range(60)))


def main() -> None:
    fit("log", lambda f: (np.log1p(f) - f) / f**2, np.abs, 0.5**0.5 - 1, 2**0.5 - 1, 7)
    fit("exp", lambda r: (np.expm1(r) - r) / r**2, np.abs, -0.3467, 0.3467, 4)
    fit_relative("erfc", lambda s: special.erfcx(2 / (s + 0.5) - 2) / (s + 0.5), -0.33, 0.5, 9)
    fit_relative("normal centre", lambda s: normal_over_width(s + 3.125), -3.125, 3.125, 9)
    fit_relative("normal tail", lambda s: normal_over_width((s + 0.25) ** -2) * (s + 0.25), -0.145, 0.15, 8)
    fit_relative("gamma test", log_remainder, -0.3, 0.3, 7)
    # These are in the square of the argument.
    fit("sin", lambda s: (np.sin(s**0.5) / s**0.5 - 1) / s, np.abs, 1e-4, 0.81, 2)
    fit("cos", lambda s: (np.cos(s**0.5) - 1) / s, np.abs, 1e-4, 0.81, 3)
    fit("atan", lambda s: (np.arctan(s**0.5) / s**0.5 - 1) / s, np.abs, 1e-4, 1, 7)
    fit_relative("erf", lambda s: special.erf(s**0.5) / s**0.5, 1e-8, 1, 6)


if __name__ == "__main__":
    main()
