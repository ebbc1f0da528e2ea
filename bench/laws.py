"""The constants that the Python peers share."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
NEVER = 1e30


def lognormal(mean: float, cov: float) -> tuple[float, float]:
    """The mean and sd of the logarithm."""
    variance = float(np.log1p(cov**2))
    return float(np.log(mean)) - variance / 2, variance**0.5


def gumbel(mean: float, sd: float) -> tuple[float, float]:
    """The location and the scale."""
    scale = sd * 6**0.5 / np.pi
    return mean - np.euler_gamma * scale, scale


RESISTANCE, LOAD = lognormal(5800, 0.15), gumbel(2000, 400)
SURFACE, DIFFUSION = lognormal(3.5, 0.2), lognormal(12e-12 * 28 * 86400, 0.2)
CRITICAL = 0.9 * (1 - 0.2 * 3**0.5), 0.9 * (1 + 0.2 * 3**0.5)
STRENGTH, WIDTH, HEIGHT = lognormal(240e6, 0.1), lognormal(0.2, 0.05), lognormal(0.04, 0.1)
FORCE = gumbel(1500, 350)

# The laws of the two stages' passage times, for inversion by interpolation.
MONTHS = np.linspace(0, 100, 10_001)
FIRST_STAGE = special.gammaincc(
    5.651 * MONTHS, 160 * 0.633 * np.exp(-7.705 * (0.0055 - 5.5e-6) - 1.327 * 0.02)
)
SECOND_STAGE = special.gammaincc(2.814 * MONTHS, 1011 * 0.12)
