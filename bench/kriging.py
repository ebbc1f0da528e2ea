"""The tables on Kriging in docs/validation.md: the chloride example by three methods, and the benchmarks."""

import csv
import time
import warnings
from pathlib import Path

import numpy as np

import spall

BENCHMARKS = Path(__file__).resolve().parents[1] / "tests" / "benchmarks"
SEEDS = range(1, 11)


def chloride() -> None:
    job = spall.example("chloride")
    exact = spall.solve(job).pf
    curves = [
        spall.run(job, paths=1e5),
        *(spall.solve(job, method=name) for name in ("phase-type", "kriging")),
    ]
    for year in (10, 20, 30, 40, 50, 75, 100):
        truth = exact[year - 1]
        cells = (f"{one.pf[year - 1]:.4f} | {100 * abs(one.pf[year - 1] / truth - 1):.2f}" for one in curves)
        print(f"| {year} | {truth:.4f} | {' | '.join(cells)} |")
    print("evaluations by kriging:", curves[2].evaluations)
    over_seeds("chloride, from 10 years on", job, exact[9:])


def over_seeds(name: str, job: spall.Job, truth: np.ndarray) -> None:
    """Against the last figures of the curve."""
    start = time.perf_counter()
    results = [spall.solve(job, method="kriging", seed=seed) for seed in SEEDS]
    seconds = (time.perf_counter() - start) / len(SEEDS)
    misses = np.array([abs(one.pf[-len(truth) :] / truth - 1) for one in results])
    errors = np.array([one.error[-len(truth) :] / truth for one in results])
    counts = [one.evaluations for one in results]
    print(
        f"| `{name}` | {truth[-1]:.2g} | {min(counts)} to {max(counts)} | {sum(one.settled for one in results)} "
        f"| {100 * misses.max():.1f} | {100 * np.median(errors.max(axis=1)):.1f} "
        f"| {np.all(misses <= errors, axis=1).sum()} | {seconds:.1f} |",
        flush=True,
    )


def main() -> None:
    warnings.simplefilter("ignore", spall.SpallWarning)
    chloride()
    with (BENCHMARKS / "answers.csv").open() as answers:
        for row in csv.DictReader(answers):
            job = spall.Job.load(BENCHMARKS / f"{row['job']}.toml")
            if not job.to_dict().get("processes"):
                over_seeds(row["job"], job, np.array([float(row["pf"])]))


if __name__ == "__main__":
    main()
