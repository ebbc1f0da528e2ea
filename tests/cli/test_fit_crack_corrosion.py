import csv

import numpy as np
import pytest
from cracks import TRUTH, histories
from support import assert_recovered, job, slow, write_rows


def table(rows):
    return write_rows("data.csv", "unit,time,crack,current,protected", rows)


@slow
def test_a_thousand_structures_recover_the_parameters(spall):
    fit = spall.json("fit", "crack-corrosion", table(histories(2, 1000, 15, protected_from=7)))
    assert_recovered(fit, TRUTH | {"protection.factor": 0.5})
    assert all(fit["std_errors"][name] < 0.05 * value for name, value in TRUTH.items())


@slow
def test_spalls_own_paths_refit_where_the_current_has_stopped(spall):
    spall(
        "run",
        *job("crack-corrosion", "time.horizon=40"),
        "--paths",
        300,
        "--trajectories",
        300,
        "--trajectories-csv",
        "paths.csv",
    )
    assert_recovered(spall.json("fit", "crack-corrosion", "paths.csv"), TRUTH)


@slow
@pytest.mark.parametrize("variability", [0, 0.2])
def test_the_error_falls_with_more_structures(spall, variability):
    def squared_error(units, seed):
        fit = spall.json("fit", "crack-corrosion", table(histories(seed, units, variability=variability)))
        return sum((fit["parameters"][name] - value) ** 2 for name, value in TRUTH.items())

    errors = [np.median([squared_error(units, seed) for seed in range(40)]) for units in (5, 10, 20)]
    assert errors[0] > errors[1] > errors[2]


@slow
def test_missing_readings_are_imputed(spall):
    random, rows = np.random.default_rng(4), histories(3, 200)
    whole = spall.json("fit", "crack-corrosion", table(rows))
    holed = [
        (u, t, *("NA" if 0 < t < 12 and random.random() < 0.2 else v for v in (w, i)), p)
        for u, t, w, i, p in rows
    ]
    fit = spall.json(
        "fit", "crack-corrosion", table([row for row in holed if row[1] in (0, 12) or random.random() > 0.1])
    )
    assert fit["missing_readings"] > 1000
    assert_recovered(fit, TRUTH)
    assert fit["std_errors"]["crack.scale"] > whole["std_errors"]["crack.scale"]


def test_the_bootstrap_agrees_with_the_curvature_and_feeds_a_job(spall):
    data = table(histories(5, 30))
    plain = spall.json(
        "fit", "crack-corrosion", data, "--job-out", "job.toml", "--failure-level", 3, "--horizon", 25
    )
    fit = spall.json("fit", "crack-corrosion", data, "--bootstrap", 40, "--bootstrap-out", "refits.csv")
    # A standard deviation from 40 values is itself uncertain by 11 %.
    assert fit["std_errors"] == pytest.approx(plain["std_errors"], rel=0.5)
    with open("refits.csv") as file:
        assert next(csv.reader(file)) == list(TRUTH)
    assert len(spall.json("sweep", "job.toml", "--cases", "refits.csv", "--paths", 200)["cases"]) == 40
