"""Each job that suits JAX, compiled by XLA in single precision. A function returns the failure times of n lives.

Lives of uneven length do not suit it, so those under loads take a fixed number of them.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
import laws
import numpy as np
from jax.scipy import special
from laws import NEVER

Array: TypeAlias = Any
Job = Callable[[Array, int], Array]
# Its default generator is twice as quick on a CPU as "rbg", and blocks of this size a little quicker than small ones.
BLOCK = 65536


class Draws:
    """Hands out arrays of n variates."""

    def __init__(self, key: Array, n: int) -> None:
        self.key, self.n = key, n

    def next_key(self) -> Array:
        self.key, key = jax.random.split(self.key)
        return key

    def uniform(self, low: float = 0, high: float = 1) -> Array:
        return jax.random.uniform(self.next_key(), (self.n,), minval=low, maxval=high)

    def normal(self, mean: float = 0, sd: float = 1) -> Array:
        return mean + sd * jax.random.normal(self.next_key(), (self.n,))

    def lognormal(self, law: tuple[float, float]) -> Array:
        return jnp.exp(self.normal(*law))

    def exponential(self) -> Array:
        return -jnp.log(self.uniform(1e-12))

    def gumbel(self, law: tuple[float, float]) -> Array:
        return law[0] - law[1] * jnp.log(self.exponential())

    def gamma(self, shape: Array) -> Array:
        """Two attempts by Marsaglia and Tsang, which is many times quicker than JAX's own loop.

        Both fail under once in 400 times, and the mode stands in then.
        """
        d = shape + 2 / 3
        variate = d
        for _ in range(2):
            normal = self.normal()
            cube = (1 + normal * jax.lax.rsqrt(9 * d)) ** 3
            passes = -self.exponential() < normal**2 / 2 + d * (1 - cube + jnp.log(cube))
            variate = jnp.where(passes, d * cube, variate)
        return variate * jnp.exp(-self.exponential() / shape)


def girder(key: Array, n: int) -> Array:
    def load(_: int, state: tuple[Array, ...]) -> tuple[Array, ...]:
        key, loads, time, loss, failure = state
        draws = Draws(key, n)
        loads += draws.exponential()
        following = (jnp.sqrt(1 + 0.06 * loads) - 1) / 0.03
        loss += 0.005 * draws.gamma(jnp.maximum(following - time, 1e-9))
        failed = draws.gumbel(laws.LOAD) >= resistance * (1 - loss)
        return draws.key, loads, following, loss, jnp.minimum(failure, jnp.where(failed, following, NEVER))

    draws, zeros = Draws(key, n), jnp.zeros(n)
    resistance = draws.lognormal(laws.RESISTANCE)
    return jax.lax.fori_loop(0, 64, load, (draws.key, zeros, zeros, zeros, zeros + NEVER))[-1]


def chloride(key: Array, n: int) -> Array:
    draws = Draws(key, n)
    ratio = draws.uniform(*laws.CRITICAL) / draws.lognormal(laws.SURFACE)
    reach = jnp.maximum(draws.normal(0.03, 0.006), 1e-9) / (2 * special.erfinv(1 - ratio))
    time = 28 / 365 * jnp.exp((2 * jnp.log(reach) - draws.normal(*laws.DIFFUSION)) / 0.6)
    return jnp.where(ratio < 1, time, NEVER)


def carbonation(key: Array, n: int) -> Array:
    draws = Draws(key, n)
    resistance = draws.normal(1.25, 0.35) * draws.normal(11441.63, 3582.67) + draws.normal(315.5, 48)
    curing = jnp.exp(laws.CURING * draws.normal(-0.567, 0.024))
    rate = laws.DRYNESS * curing * resistance * draws.normal(0.00082, 0.0001)
    return jnp.where(rate > 0, draws.normal(50, 5) ** 2 / rate, NEVER)


def facade(key: Array, n: int) -> Array:
    draws = Draws(key, n)
    resistance = draws.normal(1.25, 0.35) * draws.lognormal(laws.OPENNESS) + draws.normal(315.5, 48)
    curing = jnp.exp(laws.SHORT_CURING * draws.normal(-0.567, 0.024))
    rate = jnp.maximum(laws.DAMPNESS * 0.0767 * curing * resistance * draws.normal(0.00082, 0.0001), 1e-9)
    cover = jnp.maximum(draws.normal(22, 6), 1e-9)
    power = jnp.maximum(1 - jnp.exp(np.log(0.01) * draws.normal(0.446, 0.163)), 1e-4)
    start = 0.0767 * jnp.exp(jnp.minimum(jnp.log(cover**2 / rate) / power, 50))
    return start + (7.53 + 0.932 * cover) / draws.lognormal(laws.RUSTING)


def degradation(key: Array, n: int) -> Array:
    """Each stage from a table of its quantiles, which needs no search."""
    draws, total = Draws(key, n), 0
    for stage in (laws.FIRST_STAGE, laws.SECOND_STAGE):
        quantiles = jnp.asarray(np.interp((np.arange(2**14) + 0.5) / 2**14, stage, laws.MONTHS))
        total += quantiles[(draws.uniform() * 2**14).astype(int)]
    return total


def crack_corrosion(key: Array, n: int) -> Array:
    def inspect(state: tuple[Array, ...], key: Array) -> tuple[tuple[Array, ...], Array]:
        crack, current, standing = state
        draws = Draws(key, n)
        rise = 0.2 * draws.gamma((1.8 * crack + 1.8) * jnp.exp(-((current - 2) ** 2) / 4.5))
        crack += 0.2 * draws.gamma((current + rise / 2 + 1) * jnp.exp(-0.65 * crack))
        return (crack, current + rise, standing + (crack <= 3)), crack.mean() + (current + rise).mean()

    zeros = jnp.zeros(n)
    (*_, standing), means = jax.lax.scan(inspect, (zeros, zeros, zeros + 1), jax.random.split(key, 25))
    return jnp.where(means.sum() > 0, standing, NEVER)  # so that the means are not optimised away


def crack_repair(key: Array, n: int) -> Array:
    def year(state: tuple[Array, ...], step: Array) -> tuple[tuple[Array, ...], Array]:
        width, dose, loss, corroding, standing = state
        width += 0.025 + 0.008 * jax.random.normal(jax.random.fold_in(key, step), (n,))
        is_open = width >= 0.1
        loss += corroding * (0.00115 + 0.00345 * is_open)
        dose += 63.08 + 126.16 * is_open
        z = 25 * jax.lax.rsqrt(dose)
        content = 0.1 * step * ((1 + 2 * z * z) * special.erfc(z) - 1.128379167 * z * jnp.exp(-z * z))
        means = width.mean() + content.mean() + loss.mean()
        width = jnp.where(step % 8 == 0, 0, width)
        return (width, dose, loss, corroding | (content >= 0.68), standing + (loss < 0.1)), means

    zeros = jnp.zeros(n)
    (*_, standing), means = jax.lax.scan(
        year, (zeros, zeros, zeros, zeros > 0, zeros + 1), jnp.arange(1, 101)
    )
    return jnp.where(means.sum() > 0, standing, NEVER)


def corroding_beam(key: Array, n: int) -> Array:
    def load(_: int, state: tuple[Array, ...]) -> tuple[Array, ...]:
        key, time, failure = state
        draws = Draws(key, n)
        time += draws.exponential() / 12
        lost = 1e-4 * time
        failed = (b - lost) * (h - lost) ** 2 * strength / 4 - 78500 * b * h * 25 / 8 <= draws.normal(
            4375, 875
        )
        return draws.key, time, jnp.minimum(failure, jnp.where(failed, time, NEVER))

    draws = Draws(key, n)
    strength, b, h = (draws.lognormal(law) for law in (laws.STRENGTH, laws.WIDTH, laws.HEIGHT))
    return jax.lax.fori_loop(0, 288, load, (draws.key, jnp.zeros(n), jnp.full(n, NEVER)))[-1]


def shaft(key: Array, n: int) -> Array:
    draws = Draws(key, n)
    moment, torque = draws.gumbel(laws.FORCE) * draws.normal(100, 0.025), draws.normal(25e4, 35e3)
    stress = 32 / (np.pi * draws.normal(39, 0.1) ** 3) * jnp.sqrt(moment**2 + torque**2)
    return jnp.where(draws.uniform(70, 80) <= stress, 0, NEVER)


JOBS: dict[str, Job] = {
    "girder": girder,
    "chloride": chloride,
    "carbonation": carbonation,
    "facade": facade,
    "gamma-gamma": degradation,
    "crack-corrosion": crack_corrosion,
    "crack-repair": crack_repair,
    "corroding-beam": corroding_beam,
    "shaft": shaft,
}


@functools.partial(jax.jit, static_argnums=0)
def steps_of_failure(job: str, block: int) -> Array:
    times = JOBS[job](jax.random.fold_in(jax.random.key(1), block), BLOCK)
    return jnp.ceil(jnp.minimum(times, 101)).astype(jnp.uint8)
