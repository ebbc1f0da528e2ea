"""Synthetic histories of crack width and corrosion current."""

import numpy as np

TRUTH = {
    "current.peak": 2, "current.spread": 4.5, "current.crack_coupling": 1.8, "current.base": 1.8, "current.scale": 0.2,
    "crack.damping": 0.65, "crack.current_coupling": 1, "crack.base": 1, "crack.scale": 0.2,
}  # fmt: skip


def histories(seed, units, steps=12, variability=0, protected_from=None):
    """The model in NumPy: rows of unit, time, crack, current, protected."""
    random = np.random.default_rng(seed)
    peak, spread, k1, b1, s1, damping, k2, b2, s2 = (
        value * random.uniform(1 - variability, 1 + variability, units) for value in TRUTH.values()
    )
    crack, current, rows = np.zeros(units), np.zeros(units), []
    for time in range(steps + 1):
        protected = protected_from is not None and time >= protected_from
        rows += zip(range(units), [time] * units, crack, current, [int(protected)] * units, strict=True)
        rise = random.gamma(
            (0.5 if protected else 1) * (k1 * crack + b1) * np.exp(-((current - peak) ** 2) / spread), s1
        )
        crack = crack + random.gamma((k2 * (current + rise / 2) + b2) * np.exp(-damping * crack), s2)
        current = current + rise
    return rows
