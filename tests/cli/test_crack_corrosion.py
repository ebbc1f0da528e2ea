import csv

import numpy as np
import pytest
from support import assert_recovered, assert_sampled, job, reference, slow, write_rows

CURVES, STEP = reference("crack-corrosion"), reference("crack-corrosion-step")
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


def table(rows):
    return write_rows("data.csv", "unit,time,crack,current,protected", rows)


@pytest.mark.parametrize(
    ("column", "setting"),
    [
        ("crack_corrosion", "protection.factor=1"),
        ("variability_0.3", "population.variability=0.3"),
        ("protection_0.5", "protection.factor=0.5"),
    ],
)
def test_reference_curves(spall, column, setting):
    run = spall.json("run", *job("crack-corrosion", setting), "--paths", 3e5)
    assert_sampled(run, CURVES["time"], CURVES[column], truth_paths=4e6)


def test_one_interval(spall):
    for crack, current, truth in zip(*STEP.values(), strict=True):
        arguments = job("crack-risk", f"crack.initial={crack}", f"current.initial={current}")
        assert spall.json("solve", *arguments)["pf"] == pytest.approx([truth], rel=1e-5)
        assert_sampled(spall.json("run", *arguments, "--paths", 5e5), [1], [truth])


def test_mean_paths_under_late_protection(spall):
    rows = np.array(histories(1, 20_000, protected_from=5)).reshape(13, -1, 5)[1:]
    run = spall.json(
        "run",
        *job("crack-corrosion", "time.horizon=12", "protection={factor=0.5, start=4.5}"),
        "--paths",
        1e5,
    )
    for name, values in (("mean_crack", rows[:, :, 2]), ("mean_current", rows[:, :, 3])):
        assert np.all(
            np.abs(run[name] - values.mean(1)) < 4.5 * values.std(1) * np.sqrt(1 / 20_000 + 1 / 1e5)
        )
    assert run["share_cut_short"] == pytest.approx(1 - run["pf"][-1])


@slow
def test_variability_lengthens_and_spreads_the_life(spall):
    same, mixed = (
        spall.json(
            "run", *job("crack-corrosion", "time.horizon=150", f"population.variability={v}"), "--paths", 1e5
        )
        for v in (0, 0.4)
    )
    assert (same["inspections_mean"], same["inspections_sd"]) == (
        pytest.approx(12.9, abs=0.06),
        pytest.approx(2.57, abs=0.03),
    )
    # The trend is given in whole per cent, and these paths fix the ratio to 0.0015.
    assert 1.115 < mixed["inspections_mean"] / same["inspections_mean"] < 1.155
    assert 1.8 < mixed["inspections_sd"] / same["inspections_sd"] < 2.4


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
