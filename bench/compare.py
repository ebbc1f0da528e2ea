"""Runs spall and its peers side by side, checks that they agree on Pf, and prints ratios.

Usage: compare.py [--avx2] [JOB ...]. `make bench` builds and installs what it needs. The contenders take
turns on one core, and each one's best round counts, so that a busy machine slows them all alike. With --avx2
none of them uses AVX-512.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

# The peers read their limits as they load.
from machine import CORES, ONLY_AVX2  # isort: skip

import jax_peer
import numba_peer
import numpy as np
import numpy_peer
import openturns_peer

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
ROUNDS, SECONDS = 5, 0.3
BLOCK = 8192  # lives at a time, which keeps a peer's arrays in the cache
# Each job, with a time at which Pf is neither tiny nor near 1.
TIMES = {
    "girder": 30,
    "chloride": 10,
    "carbonation": 100,
    "facade": 60,
    "gamma-gamma": 60,
    "pitting": 30,
    "crack-corrosion": 12,
    "crack-repair": 55,
    "girder-formula": 30,
    "corroding-beam": 20,
    "concrete-beam": 30,
    "beam-smooth-year": 20,
    "shaft": 1,
}
SCREENED = {"girder", "girder-formula", "corroding-beam", "concrete-beam", "beam-smooth-year"}
NOT_IN_PLAIN = {"facade", "pitting", "beam-smooth-year"}
IN_TUNED = {"girder", "chloride", "carbonation", "gamma-gamma", "crack-corrosion", "crack-repair", "shaft"}
TUNED = "tuned C++"

Runner = Callable[[int], tuple[float, float]]  # paths -> Pf, seconds


@dataclass
class Contender:
    name: str
    run: Runner
    is_peer: bool
    block: int = BLOCK
    paths: int = 0
    speed: float = 0
    pf: float = 0


def output_of(*command: object, on_all_cores: bool = False) -> str:
    cores = CORES if on_all_cores else {max(CORES)}
    pinned = ["taskset", "-c", ",".join(map(str, cores)), *map(str, command)]
    return subprocess.run(pinned, capture_output=True, text=True, check=True).stdout


def run_spall(job: str, options: list[str], paths: int) -> tuple[float, float]:
    example = ROOT / "inputs" / f"{job}.toml"
    with tempfile.TemporaryDirectory() as folder:
        arguments = [
            example if example.exists() else ROOT / "tests" / "benchmarks" / example.name,
            "--paths",
            paths,
            "-o",
            Path(folder) / "run.h5",
            "--format",
            "json",
        ]
        result = json.loads(
            output_of(BUILD / "spall", "run", *arguments, *options, on_all_cores="--threads" not in options)
        )
    return result["pf"][result["time"].index(TIMES[job])], result["seconds"]


def run_program(program: str, job: str, paths: int) -> tuple[float, float]:
    pf, seconds, _ = map(float, output_of(BUILD / "bench" / program, job, paths).split())
    return pf, seconds


def run_python(lives: numba_peer.Job, job: str, paths: int) -> tuple[float, float]:
    random, counts, start = np.random.Generator(np.random.SFC64(1)), np.zeros(102), time.perf_counter()
    for _ in range(paths // BLOCK):
        counts += np.bincount(np.ceil(np.minimum(lives(random, BLOCK), 101)).astype(np.intp), minlength=102)
    return counts[: TIMES[job] + 1].sum() / paths, time.perf_counter() - start


def run_jax(problem: str, job: str, paths: int) -> tuple[float, float]:
    counts, start = np.zeros(102), time.perf_counter()
    for block in range(paths // jax_peer.BLOCK):
        counts += np.bincount(np.asarray(jax_peer.steps_of_failure(problem, block)), minlength=102)
    return counts[: TIMES[job] + 1].sum() / paths, time.perf_counter() - start


def run_openturns(job: str, paths: int) -> tuple[float, float]:
    start = time.perf_counter()
    return openturns_peer.failure_probability(job, paths, BLOCK), time.perf_counter() - start


def contenders(job: str) -> list[Contender]:
    problem = job.removesuffix("-formula")
    everyone = [Contender("NumPy", partial(run_python, numpy_peer.JOBS[problem], job), True)]
    if problem in numba_peer.JOBS:  # a smooth process is a matrix product, at which no loop beats NumPy
        everyone.append(Contender("Numba", partial(run_python, numba_peer.JOBS[problem], job), True))
    if problem not in NOT_IN_PLAIN:
        everyone.insert(0, Contender("plain C++", partial(run_program, "plain", problem), True))
    if problem in jax_peer.JOBS:
        everyone.append(Contender("JAX", partial(run_jax, problem, job), True, jax_peer.BLOCK))
    if job in openturns_peer.JOBS:
        everyone.append(Contender("OpenTURNS", partial(run_openturns, job), True))
    if problem in IN_TUNED:
        everyone.append(
            Contender(TUNED, partial(run_program, "tuned-avx2" if ONLY_AVX2 else "tuned", problem), True)
        )
    devices = json.loads(output_of(BUILD / "spall", "devices", "--format", "json", on_all_cores=True))
    simd = "avx2" if ONLY_AVX2 else devices["simd"][0]
    backends = {simd: ["--simd", simd, "--threads", "1"], f"{devices['threads']} threads": ["--simd", simd]}
    if devices["auto"] == "cuda":
        backends["cuda"] = ["--backend", "cuda"]
    # `direct` does the peers' work, so it shows what the hardware gains; `screened` adds the algorithm.
    for method in ["direct", "screened"] if job in SCREENED else ["direct"]:
        for name, options in backends.items():
            everyone.append(
                Contender(
                    f"spall {method}, {name}", partial(run_spall, job, [*options, "--method", method]), False
                )
            )
    return everyone


def race(everyone: list[Contender]) -> None:
    for one in everyone:
        one.paths = one.block
        one.run(one.paths)  # compiles, and warms the caches
        while (seconds := one.run(one.paths)[1]) < SECONDS / 8:
            one.paths *= 8
        one.paths = one.block * max(1, round(one.paths * SECONDS / seconds / one.block))
    for _ in range(ROUNDS):
        for one in everyone:
            one.pf, seconds = one.run(one.paths)
            one.speed = max(one.speed, one.paths / seconds)


def report(job: str, everyone: list[Contender]) -> bool:
    fastest_peer = max(one.speed for one in everyone if one.is_peer)
    fastest_usual = max(one.speed for one in everyone if one.is_peer and one.name != TUNED)
    surest = max(everyone, key=lambda one: one.paths)
    print(
        f"\n{job:<30} {'paths/s':>10} {'x fastest peer':>15} {'without tuned':>14} {f'Pf({TIMES[job]})':>11}"
    )
    agreed = True
    for one in everyone:
        agrees = abs(one.pf - surest.pf) < 4.5 * np.sqrt(
            surest.pf * (1 - surest.pf) * (1 / one.paths + 1 / surest.paths)
        )
        ratios = f"{one.speed / fastest_peer:>15.2f} {one.speed / fastest_usual:>14.2f}"
        print(
            f"  {one.name:<28} {one.speed:>10.3g} {ratios} {one.pf:>11.4g}{'' if agrees else '  DISAGREES'}",
            flush=True,
        )
        agreed = agreed and agrees
    return agreed


def main() -> int:
    agreed = True
    for job in sys.argv[1:] or TIMES:
        everyone = contenders(job)
        race(everyone)
        agreed = report(job, everyone) and agreed
    print("\nAll agree on Pf." if agreed else "\nSome DISAGREE on Pf.")
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
