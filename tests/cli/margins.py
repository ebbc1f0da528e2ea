"""Limit-state jobs that several tests write."""

import csv

from support import ROOT, law, write

BENCHMARKS = ROOT / "tests" / "benchmarks"
with (BENCHMARKS / "answers.csv").open() as answers:
    ANSWERS = {row["job"]: row for row in csv.DictReader(answers)}
TRUTH = {name: float(row["pf"]) for name, row in ANSWERS.items()}


def margin(text, horizon=1, more="", **variables):
    lines = "".join(f"{name} = {value}\n" for name, value in variables.items())
    return write(
        "job.toml",
        f'model = "limit-state"\nmargin = "{text}"\ntime.horizon = {horizon}\n{more}\n[variables]\n{lines}',
    )


def in_scores(text, count, horizon=1, more=""):
    """Of the standard normal variables x1, x2, ..."""
    return margin(text, horizon, more, **{f"x{i + 1}": law("normal", mean=0, sd=1) for i in range(count)})


def sudret():
    return margin(
        "b * h^2 * fy / 4 - F * 5 / 4 - 78500 * b * h * 25 / 8",
        fy=law("lognormal", mean=240e6, cov=0.1),
        b=law("lognormal", mean=0.2, cov=0.05),
        h=law("lognormal", mean=0.04, cov=0.1),
        F=law("normal", mean=3500, sd=700),
    )
