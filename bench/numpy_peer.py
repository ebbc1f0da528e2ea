"""Each job in vectorised NumPy. A function returns the failure times of n lives."""

from collections.abc import Callable

import laws
import numpy as np
from laws import NEVER, Array
from numpy.random import Generator
from scipy import special


def girder(random: Generator, n: int) -> Array:
    failure, alive = np.full(n, NEVER), np.arange(n)
    resistance, loads, time, loss = (
        random.lognormal(*laws.RESISTANCE, n),
        np.zeros(n),
        np.zeros(n),
        np.zeros(n),
    )
    while alive.size:
        loads += random.standard_exponential(alive.size)
        following = (np.sqrt(1 + 0.06 * loads) - 1) / 0.03
        loss += 0.005 * random.standard_gamma(following - time)
        time = following
        load = laws.LOAD[0] - laws.LOAD[1] * np.log(random.standard_exponential(alive.size))
        failed = (load >= resistance * (1 - loss)) & (time < 30)
        failure[alive[failed]] = time[failed]
        going = ~failed & (time < 30)
        alive, resistance, loads, time, loss = (x[going] for x in (alive, resistance, loads, time, loss))
    return failure


def chloride(random: Generator, n: int) -> Array:
    cover = np.maximum(random.normal(0.03, 0.006, n), 0)
    ratio = random.uniform(*laws.CRITICAL, n) / np.exp(random.normal(*laws.SURFACE, n))
    base = (cover / (2 * special.erfcinv(ratio))) ** 2 / np.exp(random.normal(*laws.DIFFUSION, n))
    return np.where(ratio < 1, 28 / 365 * base ** (1 / 0.6), NEVER)


def carbonation(random: Generator, n: int) -> Array:
    resistance = random.normal(1.25, 0.35, n) * random.normal(11441.63, 3582.67, n) + random.normal(
        315.5, 48, n
    )
    curing = np.exp(laws.CURING * random.normal(-0.567, 0.024, n))
    rate = laws.DRYNESS * curing * resistance * random.normal(0.00082, 0.0001, n)
    return np.where(rate > 0, random.normal(50, 5, n) ** 2 / rate, NEVER)


def facade(random: Generator, n: int) -> Array:
    resistance = random.normal(1.25, 0.35, n) * random.lognormal(*laws.OPENNESS, n) + random.normal(
        315.5, 48, n
    )
    curing = np.exp(laws.SHORT_CURING * random.normal(-0.567, 0.024, n))
    rate = np.maximum(laws.DAMPNESS * 0.0767 * curing * resistance * random.normal(0.00082, 0.0001, n), 1e-9)
    cover = np.maximum(random.normal(22, 6, n), 1e-9)
    power = np.maximum(1 - np.exp(np.log(0.01) * random.normal(0.446, 0.163, n)), 1e-4)
    start = 0.0767 * np.exp(np.minimum(np.log(cover**2 / rate) / power, 50))
    return np.asarray(start + (7.53 + 0.932 * cover) / random.lognormal(*laws.RUSTING, n))


def pitting(random: Generator, n: int) -> Array:
    limit, level, standing = 6 * random.gamma(12, 1 / 1.2, n), np.zeros(n), np.ones(n)
    for _ in range(50):
        level += random.standard_gamma(1.5, n)
        standing += level < limit
    return standing


def degradation(random: Generator, n: int) -> Array:
    first = np.interp(random.random(n), laws.FIRST_STAGE, laws.MONTHS)
    return np.asarray(first + np.interp(random.random(n), laws.SECOND_STAGE, laws.MONTHS))


def crack_corrosion(random: Generator, n: int) -> Array:
    crack, current, standing, means = np.zeros(n), np.zeros(n), np.ones(n), []
    for _ in range(25):
        rise = 0.2 * random.standard_gamma((1.8 * crack + 1.8) * np.exp(-((current - 2) ** 2) / 4.5))
        crack += 0.2 * random.standard_gamma((current + rise / 2 + 1) * np.exp(-0.65 * crack))
        current += rise
        standing += crack <= 3
        means.append((crack.mean(), current.mean()))
    return standing


def crack_repair(random: Generator, n: int) -> Array:
    width, dose, loss, standing, means = np.zeros(n), np.zeros(n), np.zeros(n), np.ones(n), []
    corroding = np.zeros(n, dtype=bool)
    for step in range(1, 101):
        width += random.normal(0.025, 0.008, n)
        is_open = width >= 0.1
        loss += corroding * (0.00115 + 0.00345 * is_open)
        dose += 63.08 + 126.16 * is_open
        z = 25 / np.sqrt(dose)
        content = 0.1 * step * ((1 + 2 * z * z) * special.erfc(z) - 2 / np.sqrt(np.pi) * z * np.exp(-z * z))
        corroding |= content >= 0.68
        standing += loss < 0.1
        means.append((width.mean(), content.mean(), loss.mean()))
        if step % 8 == 0:
            width[:] = 0
    return standing


def corroding_beam(random: Generator, n: int) -> Array:
    strength, b, h = (random.lognormal(*law, n) for law in (laws.STRENGTH, laws.WIDTH, laws.HEIGHT))
    failure, time, dead = np.full(n, NEVER), np.zeros(n), 78500 * b * h * 25 / 8
    while time.min() < 20:
        time += random.exponential(1 / 12, n)
        lost = 1e-4 * time
        failed = (b - lost) * (h - lost) ** 2 * strength / 4 - dead <= random.normal(4375, 875, n)
        failure[failed] = np.minimum(failure[failed], time[failed])
    return failure


def concrete_beam(random: Generator, n: int) -> Array:
    force, block = laws.BAR_AREA * random.lognormal(*laws.STEEL, n), 240 * random.lognormal(*laws.CONCRETE, n)
    failure, time, loss = np.full(n, NEVER), np.zeros(n), np.zeros(n)
    while time.min() < 30:
        gap = random.standard_exponential(n)
        time += gap
        loss += 0.005 * random.standard_gamma(gap)
        load = laws.POINT_LOAD[0] - laws.POINT_LOAD[1] * np.log(random.standard_exponential(n))
        tension = force * np.maximum(1 - laws.LOSS_FACTORS[:, None] * loss, 0)
        failed = (tension * (164 - tension / block) <= laws.LEVERS[:, None] * load).any(axis=0)
        failure[failed] = np.minimum(failure[failed], time[failed])
    return failure


def smooth_beam(random: Generator, n: int) -> Array:
    """The margin is linear in the modes and cubic in time, so one matrix product gives all of it."""
    strength, b, h = (random.lognormal(*law, n) for law in (laws.STRENGTH, laws.WIDTH, laws.HEIGHT))
    cubic = strength / 4 * np.array([b * h * h, -(h + 2 * b) * h, b + 2 * h, -np.ones(n)])
    cubic[0] -= 78500 * b * h * 25 / 8 + 4375
    basis = np.vstack([np.vander(1e-4 * laws.TENTHS, 4, increasing=True).T, -875 * laws.MODES])
    margins = np.hstack([cubic.T, random.standard_normal((n, len(laws.MODES)))]) @ basis
    failed = margins <= 0
    return np.where(failed.any(axis=1), laws.TENTHS[failed.argmax(axis=1)], NEVER)


def shaft(random: Generator, n: int) -> Array:
    force = laws.FORCE[0] - laws.FORCE[1] * np.log(random.standard_exponential(n))
    moment, torque, d = (
        force * random.normal(100, 0.025, n),
        random.normal(25e4, 35e3, n),
        random.normal(39, 0.1, n),
    )
    return np.where(
        random.uniform(70, 80, n) <= 32 / (np.pi * d * d * d) * np.sqrt(moment**2 + torque**2), 0, NEVER
    )


JOBS: dict[str, Callable[[Generator, int], Array]] = {
    "girder": girder,
    "chloride": chloride,
    "carbonation": carbonation,
    "facade": facade,
    "pitting": pitting,
    "gamma-gamma": degradation,
    "crack-corrosion": crack_corrosion,
    "crack-repair": crack_repair,
    "corroding-beam": corroding_beam,
    "concrete-beam": concrete_beam,
    "beam-smooth-year": smooth_beam,
    "shaft": shaft,
}
