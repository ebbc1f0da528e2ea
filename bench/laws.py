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
# The wall that carbonates: the factor of its humidity, times 2, and the logarithm of its curing in weeks.
DRYNESS, CURING = 2 * ((1 - 0.6**5) / (1 - 0.65**5)) ** 2.5, float(np.log(4))
# The facade: the same two, its resistance to carbonation, and its rate of corrosion.
DAMPNESS, SHORT_CURING = 2 * ((1 - 0.72**5) / (1 - 0.65**5)) ** 2.5, float(np.log(3 / 7))
OPENNESS, RUSTING = lognormal(5300, 0.35), lognormal(4, 0.6)
STRENGTH, WIDTH, HEIGHT = lognormal(240e6, 0.1), lognormal(0.2, 0.05), lognormal(0.04, 0.1)
FORCE = gumbel(1500, 350)

# The concrete beam: the factor on the loss and the lever of the load in each length. The fifth and the
# eighth length can never fail before their neighbours, so they are not listed.
STEEL, CONCRETE, POINT_LOAD = lognormal(455, 0.07), lognormal(25, 0.15), gumbel(8000, 1600)
BAR_AREA = 2 * np.pi * 36
LOSS_FACTORS = np.array([0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3])
LEVERS = np.array([100.0, 200, 300, 400, 600, 700, 700, 700])

# The smooth load at every tenth of a year, as MODES times independent normal variates. The modes that are left
# out hold under 1e-5 of the variance at any time.
TENTHS = np.linspace(0, 20, 201)
VARIANCES, VECTORS = np.linalg.eigh(np.exp(-((TENTHS[:, None] - TENTHS) ** 2)))
MODES = np.ascontiguousarray((VECTORS[:, -46:] * np.sqrt(VARIANCES[-46:])).T)

# The laws of the two stages' passage times, for inversion by interpolation.
MONTHS = np.linspace(0, 100, 10_001)
FIRST_STAGE = special.gammaincc(
    5.651 * MONTHS, 160 * 0.633 * np.exp(-7.705 * (0.0055 - 5.5e-6) - 1.327 * 0.02)
)
SECOND_STAGE = special.gammaincc(2.814 * MONTHS, 1011 * 0.12)
