"""The time to a coefficient of variation of 2 % on the static benchmarks, beside OpenTURNS.

Usage: rare_events.py [JOB ...]. Both run in this process on one thread, and their tuning counts. A method
of OpenTURNS is correct on a job if it reaches 2 % and is within 4.5 of those errors of the answer for every
seed. Times are medians over the seeds.
"""

import csv
import math
import os
import re
import statistics
import sys
import time
import tomllib
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"
ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "build" / "python"))

import openturns as ot  # noqa: E402

import spall  # noqa: E402

BENCHMARKS = ROOT / "tests" / "benchmarks"
COV, SEEDS = 0.02, 5
MOST_SECONDS = 8.0  # of one attempt, which is then given up
BLOCK = 1000
# A probability, and whether it is known to COV.
Method = Callable[[Any, float, float], tuple[float, bool]]


def marginal(law: dict[str, Any]) -> Any:
    name = law["distribution"]
    if name == "uniform":
        return ot.Uniform(law["min"], law["max"])
    if name == "exponential":
        return ot.Exponential(1 / law["mean"])
    if name == "normal":
        return ot.Normal(law["mean"], law["sd"])
    moments = {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma}[name]
    return moments(law["mean"], law["sd"]).getDistribution()


def event_of(job: dict[str, Any]) -> Any:
    laws = {name: law for name, law in job["variables"].items() if isinstance(law, dict)}
    known = {name: value for name, value in job["variables"].items() if name not in laws}
    steps = [f"var {name} := {text};" for name, text in (known | job.get("expressions", {})).items()]
    program = re.sub(r"\bpi\b", "pi_", f"{' '.join(steps)} margin := {job['margin']};")
    scores = ot.CorrelationMatrix(len(laws))
    for pair in job.get("correlation", []):
        # The correlation of the scores differs from that given by less than the errors here can show.
        scores[tuple(list(laws).index(name) for name in pair["between"])] = pair["value"]
    copula = ot.NormalCopula(scores) if "correlation" in job else ot.IndependentCopula(len(laws))
    inputs = ot.RandomVector(ot.JointDistribution([marginal(law) for law in laws.values()], copula))
    margin = ot.SymbolicFunction(list(laws), ["margin"], program)
    return ot.ThresholdEvent(ot.CompositeRandomVector(margin, inputs), ot.LessOrEqual(), 0.0)


def until_precise(algorithm: Any, seconds: float, block: int = BLOCK) -> tuple[float, bool]:
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(10**9)
    algorithm.setMaximumCoefficientOfVariation(COV)
    algorithm.setMaximumTimeDuration(seconds)
    algorithm.run()
    result = algorithm.getResult()
    return result.getProbabilityEstimate(), 0 < result.getCoefficientOfVariation() <= COV


def monte_carlo(event: Any, _: float, seconds: float) -> tuple[float, bool]:
    return until_precise(ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment()), seconds)


def at_design_point(solver: Callable[[], Any], event: Any, _: float, seconds: float) -> tuple[float, bool]:
    search = solver()
    search.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    form = ot.FORM(search, event)
    form.run()
    centre = form.getResult().getStandardSpaceDesignPoint()
    density = ot.ImportanceSamplingExperiment(ot.Normal(centre, ot.Point(len(centre), 1)))
    return until_precise(ot.ProbabilitySimulationAlgorithm(ot.StandardEvent(event), density), seconds)


def directional(event: Any, _: float, seconds: float) -> tuple[float, bool]:
    return until_precise(
        ot.DirectionalSampling(event, ot.MediumSafe(), ot.OrthogonalDirection()), seconds, 10
    )


def sized(make: Callable[[Any], Any], event: Any, size: float, seconds: float) -> tuple[float, bool]:
    """For the methods that take a sample size and no target."""
    algorithm = make(event)
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(math.ceil(size / BLOCK))
    algorithm.setMaximumTimeDuration(seconds)
    algorithm.run()
    result = algorithm.getResult()
    return result.getProbabilityEstimate(), 0 < result.getCoefficientOfVariation() <= COV


METHODS: dict[str, Method] = {
    "FORM and importance": partial(at_design_point, ot.AbdoRackwitz),
    "FORM by COBYLA and importance": partial(at_design_point, ot.Cobyla),
    "directional": directional,
    "cross entropy": partial(sized, ot.StandardSpaceCrossEntropyImportanceSampling),
    "Monte Carlo": monte_carlo,
    "subset": partial(sized, ot.SubsetSampling),
}


def is_right(pf: float, truth: float) -> bool:
    return abs(pf - truth) <= 4.5 * COV * pf


def attempt(method: Method, event: Any, size: float, seconds: float) -> tuple[float, float, bool]:
    start = time.perf_counter()
    try:
        pf, precise = method(event, size, seconds)
    except Exception:  # noqa: BLE001 - it raises several kinds where a method does not apply
        return math.inf, math.nan, False
    return time.perf_counter() - start, pf, precise


def time_peer(method: Method, event: Any, truth: float, to_beat: float) -> float:
    """A sample size is doubled until it is enough, and only the attempt at that size is timed."""
    limit, size, times = min(MOST_SECONDS, 1.5 * to_beat), 4000, []
    for seed in range(SEEDS):
        ot.RandomGenerator.SetSeed(seed)
        seconds, pf, precise = attempt(method, event, size, limit)
        while not precise and seconds < limit:
            size *= 2
            seconds, pf, precise = attempt(method, event, size, limit)
        if not (precise and is_right(pf, truth)):
            return math.inf
        times.append(seconds)
    return statistics.median(times)


def time_spall(path: Path, truth: float) -> tuple[float, str]:
    job, times = spall.Job.load(path), []
    for seed in range(1, SEEDS + 1):
        start = time.perf_counter()
        run = spall.run(
            job, method="auto", target_cov=COV, seed=seed, threads=1, backend="cpu", progress=False
        )
        times.append(time.perf_counter() - start)
        assert is_right(run.pf[-1], truth), path
    return statistics.median(times), run.method


def main() -> None:
    ot.TBB.SetThreadsNumber(1)
    ot.Log.Show(ot.Log.NONE)
    warnings.simplefilter("error", spall.SpallWarning)
    with (BENCHMARKS / "answers.csv").open() as file:
        answers = {row["job"]: float(row["pf"]) for row in csv.DictReader(file)}
    print("| job | spall, ms | by | OpenTURNS, ms | by | ratio |\n| --- | --- | --- | --- | --- | --- |")
    ratios = []
    for name in sys.argv[1:] or answers:
        job = tomllib.loads((BENCHMARKS / f"{name}.toml").read_text())
        if job["time"]["horizon"] != 1:
            continue
        own, own_method = time_spall(BENCHMARKS / f"{name}.toml", answers[name])
        best = (math.inf, "none")
        for label, method in METHODS.items():
            best = min(
                best,
                (time_peer(method, event_of(job), answers[name], best[0]), label),
                key=lambda one: one[0],
            )
        ratios.append(best[0] / own)
        peer = (
            f"{1e3 * best[0]:.0f} | {best[1]} | {ratios[-1]:.1f}"
            if best[0] < math.inf
            else f"over {1e3 * MOST_SECONDS:.0f} | none | "
        )
        print(f"| `{name}` | {1e3 * own:.1f} | {own_method} | {peer} |", flush=True)
    print(f"\nmedian ratio {statistics.median(ratios):.1f}, least {min(ratios):.1f}")


if __name__ == "__main__":
    main()
