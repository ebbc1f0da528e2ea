"""Each job as a loop compiled by Numba. A function returns the failure times of n lives."""

import math
from collections.abc import Callable
from typing import cast

import numba
import numpy as np
from laws import (
    BAR_AREA,
    CONCRETE,
    CRITICAL,
    CURING,
    DAMPNESS,
    DIFFUSION,
    DRYNESS,
    FIRST_STAGE,
    FORCE,
    HEIGHT,
    LEVERS,
    LOAD,
    LOSS_FACTORS,
    MONTHS,
    NEVER,
    OPENNESS,
    POINT_LOAD,
    RESISTANCE,
    RUSTING,
    SECOND_STAGE,
    SHORT_CURING,
    STEEL,
    STRENGTH,
    SURFACE,
    WIDTH,
    Array,
)
from numpy.random import Generator
from scipy import special

Job = Callable[[Generator, int], Array]
compiled = cast(Callable[[Job], Job], numba.njit(fastmath=True))

# Numba has no inverse error function, so it is tabulated.
RATIO_STEPS = 8192
INVERSE_ERFC = special.erfcinv(np.maximum(np.arange(RATIO_STEPS + 1), 0.5) / RATIO_STEPS)


@compiled
def girder(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        resistance = random.lognormal(RESISTANCE[0], RESISTANCE[1])
        loads, time, loss = random.standard_exponential(), 0.0, 0.0
        while loads < 43.5:
            following = (math.sqrt(1 + 0.06 * loads) - 1) / 0.03
            loss += 0.005 * random.standard_gamma(following - time)
            time = following
            if LOAD[0] - LOAD[1] * math.log(random.standard_exponential()) >= resistance * (1 - loss):
                failure[path] = time
                break
            loads += random.standard_exponential()
    return failure


@compiled
def chloride(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        place = (
            RATIO_STEPS
            * (CRITICAL[0] + (CRITICAL[1] - CRITICAL[0]) * random.random())
            / random.lognormal(SURFACE[0], SURFACE[1])
        )
        i = int(place)
        if i < RATIO_STEPS:
            inverse = INVERSE_ERFC[i] + (place - i) * (INVERSE_ERFC[i + 1] - INVERSE_ERFC[i])
            reach = max(0.03 + 0.006 * random.standard_normal(), 1e-9) / (2 * inverse)
            failure[path] = (
                28 / 365 * math.exp((2 * math.log(reach) - random.normal(DIFFUSION[0], DIFFUSION[1])) / 0.6)
            )
    return failure


@compiled
def carbonation(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        resistance = random.normal(1.25, 0.35) * random.normal(11441.63, 3582.67) + random.normal(315.5, 48)
        curing = math.exp(CURING * random.normal(-0.567, 0.024))
        rate = DRYNESS * curing * resistance * random.normal(0.00082, 0.0001)
        if rate > 0:
            failure[path] = random.normal(50, 5) ** 2 / rate
    return failure


@compiled
def facade(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        resistance = random.normal(1.25, 0.35) * random.lognormal(OPENNESS[0], OPENNESS[1]) + random.normal(
            315.5, 48
        )
        curing = math.exp(SHORT_CURING * random.normal(-0.567, 0.024))
        rate = max(DAMPNESS * 0.0767 * curing * resistance * random.normal(0.00082, 0.0001), 1e-9)
        cover = max(random.normal(22, 6), 1e-9)
        power = max(1 - math.exp(math.log(0.01) * random.normal(0.446, 0.163)), 1e-4)
        start = 0.0767 * math.exp(min(math.log(cover**2 / rate) / power, 50))
        failure[path] = start + (7.53 + 0.932 * cover) / random.lognormal(RUSTING[0], RUSTING[1])
    return failure


@compiled
def pitting(random: Generator, n: int) -> Array:
    """The year of passage by bisection, with the level between two years from the gamma bridge."""
    failure = np.full(n, NEVER)
    for path in range(n):
        limit, early, late, low, high = 5 * random.standard_gamma(12), 0, 50, 0.0, random.standard_gamma(75)
        if high < limit:
            continue
        while late - early > 1:
            middle = (early + late) // 2
            level = low + (high - low) * random.beta(1.5 * (middle - early), 1.5 * (late - middle))
            if level < limit:
                early, low = middle, level
            else:
                late, high = middle, level
        failure[path] = late
    return failure


@compiled
def degradation(random: Generator, n: int) -> Array:
    return np.interp(random.random(n), FIRST_STAGE, MONTHS) + np.interp(
        random.random(n), SECOND_STAGE, MONTHS
    )


@compiled
def crack_corrosion(random: Generator, n: int) -> Array:
    standing = np.ones(n + 50)  # the sums of the mean paths follow, so that they are not optimised away
    for path in range(n):
        crack, current = 0.0, 0.0
        for step in range(25):
            rise = 0.2 * random.standard_gamma((1.8 * crack + 1.8) * math.exp(-((current - 2) ** 2) / 4.5))
            crack += 0.2 * random.standard_gamma((current + rise / 2 + 1) * math.exp(-0.65 * crack))
            current += rise
            standing[path] += crack <= 3
            standing[n + step] += crack
            standing[n + 25 + step] += current
    return standing[:n]


@compiled
def crack_repair(random: Generator, n: int) -> Array:
    standing = np.ones(n + 300)
    for path in range(n):
        width, dose, loss, corroding = 0.0, 0.0, 0.0, False
        for step in range(100):
            width += random.normal(0.025, 0.008)
            is_open = width >= 0.1
            loss += corroding * (0.00115 + 0.00345 * is_open)
            dose += 63.08 + 126.16 * is_open
            z = 25 / math.sqrt(dose)
            content = 0.1 * (step + 1) * ((1 + 2 * z * z) * math.erfc(z) - 1.128379167 * z * math.exp(-z * z))
            corroding = corroding or content >= 0.68
            standing[path] += loss < 0.1
            standing[n + step] += width
            standing[n + 100 + step] += content
            standing[n + 200 + step] += loss
            if step % 8 == 7:
                width = 0.0
    return standing[:n]


@compiled
def corroding_beam(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        strength = random.lognormal(STRENGTH[0], STRENGTH[1])
        b, h = random.lognormal(WIDTH[0], WIDTH[1]), random.lognormal(HEIGHT[0], HEIGHT[1])
        time = random.standard_exponential() / 12
        while time < 20:
            lost = 1e-4 * time
            if (b - lost) * (h - lost) ** 2 * strength / 4 - 78500 * b * h * 25 / 8 <= random.normal(
                4375, 875
            ):
                failure[path] = time
                break
            time += random.standard_exponential() / 12
    return failure


@compiled
def concrete_beam(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        force = BAR_AREA * random.lognormal(STEEL[0], STEEL[1])
        inverse_block = 1 / (240 * random.lognormal(CONCRETE[0], CONCRETE[1]))
        gap = random.standard_exponential()
        time, loss = gap, 0.0
        while time < 30:
            loss += 0.005 * random.standard_gamma(gap)
            load, least = POINT_LOAD[0] - POINT_LOAD[1] * math.log(random.standard_exponential()), NEVER
            for i in range(len(LEVERS)):
                tension = force * max(1 - LOSS_FACTORS[i] * loss, 0.0)
                least = min(least, tension * (164 - tension * inverse_block) - LEVERS[i] * load)
            if least <= 0:
                failure[path] = time
                break
            gap = random.standard_exponential()
            time += gap
    return failure


@compiled
def shaft(random: Generator, n: int) -> Array:
    failure = np.full(n, NEVER)
    for path in range(n):
        moment = (FORCE[0] - FORCE[1] * math.log(random.standard_exponential())) * random.normal(100, 0.025)
        stress = (
            32
            / (math.pi * random.normal(39, 0.1) ** 3)
            * math.sqrt(moment**2 + random.normal(25e4, 35e3) ** 2)
        )
        if random.uniform(70, 80) <= stress:
            failure[path] = 0
    return failure


JOBS = {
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
    "shaft": shaft,
}
