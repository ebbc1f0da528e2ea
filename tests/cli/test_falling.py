"""Measures that fall, from the readings to the failure curve."""

import numpy as np
import pandas as pd
import pytest
from records import FILES, LONG, assert_gamma, gamma_estimates
from scipy import integrate, stats
from support import ROOT, assert_recovered, assert_sampled, job, law, sets, write, write_rows

RISING = ROOT / "inputs" / "synthetic-two-stage.csv"
THINNING = """model = "degradation"
falls_from = 12
time = { horizon = 30, step = 5 }
propagation = { shape = 2, scale = 0.05, until = 10 }
"""


def mirrored(top):
    table = pd.read_csv(RISING, comment="#")
    table.assign(level_mv=(top - table.level_mv).round(6)).to_csv("falling.csv", index=False)
    return "falling.csv"


def test_the_failure_level_is_on_the_scale_of_the_readings(spall):
    wishes = ["--job-out", "job.toml", "--horizon", 30, "--failure-level"]
    assert spall.json("fit", "gamma", FILES / "falling.csv", *wishes, 10)["falling"]
    shape, scale = gamma_estimates()
    times = np.arange(1, 31)
    assert spall.json("solve", "job.toml")["pf"] == pytest.approx(
        stats.gamma.sf(2 / scale, shape * times), abs=1e-5
    )
    today = spall.json("solve", "job.toml", *sets("start.level=10.5"))
    assert today["pf"] == pytest.approx(stats.gamma.sf(0.5 / scale, shape * times), abs=1e-5)
    spall.refuses("fit", "gamma", FILES / "falling.csv", *wishes, 13, saying="must be below falls_from (12)")
    spall.refuses(
        "fit",
        "gamma",
        FILES / "falling.csv",
        "--job",
        *job("gamma-gamma"),
        "--job-out",
        "job.toml",
        saying="--failure-level",
    )


def test_units_that_start_at_different_values(spall):
    data = write_rows("data.csv", "unit,time,thickness", [(u, t, round(ord(u) - v, 2)) for u, t, v in LONG])
    wishes = ["--job-out", "job.toml", "--horizon", 30, "--failure-level", 64]
    fit = spall.json("fit", "gamma", data, *wishes)
    assert_gamma(fit)
    assert "falls from 66" in fit["warnings"][0]
    assert not spall.json("fit", "gamma", data, *wishes, *sets("falls_from=67"))["warnings"]


@pytest.mark.parametrize("top", [2000, -100])
def test_two_stages_mirror_those_that_rise(spall, top):
    wishes = ["--job-out", "job.toml", "--horizon", 60, "--failure-level"]
    rising = spall.json("fit", "two-stage", RISING, *wishes, 1171)
    curve = spall.json("solve", "job.toml")["pf"]
    falling = spall.json("fit", "two-stage", mirrored(top), *wishes, top - 1171)
    level = rising["parameters"]["initiation.until"]
    assert falling["parameters"] == pytest.approx(
        rising["parameters"] | {"initiation.until": top - level}, rel=1e-3
    )
    assert falling["lower"]["initiation.until"] == pytest.approx(
        top - rising["upper"]["initiation.until"], rel=1e-3
    )
    assert spall.json("solve", "job.toml")["pf"] == pytest.approx(curve, abs=1e-3)
    assert (
        spall.json("fit", "two-stage", "falling.csv", "--switch-level", top - 160)["parameters"][
            "initiation.until"
        ]
        == top - 160
    )


def test_forecasts_mirror_those_that_rise(spall):
    rising = spall.json("forecast", RISING, "--holdout", 4)
    falling = spall.json("forecast", mirrored(2000), "--holdout", 4)
    assert [2000 - point["value"] for point in falling["forecasts"]] == pytest.approx(
        [point["value"] for point in rising["forecasts"]]
    )
    assert falling["gamma_rmse"] == pytest.approx(rising["gamma_rmse"], rel=1e-3)
    network = spall.json(
        "forecast", "falling.csv", "--holdout", 4, "--method", "bilstm", "--epochs", 5, "--restarts", 1
    )
    assert network["rmse"] < network["baseline_rmse"]


def test_condition_ratings(spall):
    random = np.random.default_rng(1)
    losses = random.gamma(3, 0.25, (150, 8)).cumsum(axis=1) + random.uniform(0, 1, (150, 1))
    rows = [(unit, 2 * i, round(9 - loss)) for unit, path in enumerate(losses) for i, loss in enumerate(path)]
    data = write_rows("data.csv", "bridge,year,rating", rows)
    fit = spall.json("fit", "gamma", data, "--rounded")
    assert_recovered(fit, {"shape": 1.5, "rate": 4})
    assert not fit["warnings"]


def test_steps_against_the_fall(spall):
    data = write("data.csv", (FILES / "falling.csv").read_text().replace("11.31", "11.6"))
    spall.refuses("fit", "gamma", data, saying=["cannot rise", "line 5 (unit A, 11.6 after 11.57)"])
    assert spall.json("fit", "gamma", data, "--decreases", "skip")["observations"] == 17

    noisy = write_rows("noisy.csv", "time,value", enumerate([12, 11.5, 11.6, 11, 11.1, 10.2, 10.3, 9.9, 9]))
    spall.refuses("fit", "gamma", noisy, saying="--falling")
    assert spall.json("fit", "gamma", noisy, "--falling", "--decreases", "skip")["observations"] == 5
    spall.refuses("fit", "gamma", RISING, "--falling", saying="the readings rise")


def test_a_random_level_of_failure(spall):
    level = stats.lognorm(np.sqrt(np.log1p(0.1**2)), scale=10 / np.sqrt(1 + 0.1**2))
    arguments = [
        write("job.toml", THINNING),
        *sets("propagation.until=" + law("lognormal", mean=10, cov=0.1)),
    ]
    times = [5, 15, 30]
    truth = [
        level.sf(12)
        + integrate.quad(
            lambda x, t=t: level.pdf(x) * stats.gamma.sf((12 - x) / 0.05, 2 * t), 0, 12, points=[9, 11]
        )[0]
        for t in times
    ]
    assert np.array(spall.json("solve", *arguments)["pf"])[[0, 2, 5]] == pytest.approx(truth, rel=1e-5)
    assert_sampled(spall.json("run", *arguments, "--paths", 200_000), times, truth, accuracy=1e-4)


def test_sampled_paths_fall_and_give_the_process_back(spall):
    spall(
        "run",
        write("job.toml", THINNING),
        *sets("time.step=1"),
        "--paths",
        60,
        "--trajectories",
        60,
        "--trajectories-csv",
        "paths.csv",
    )
    fit = spall.json("fit", "gamma", "paths.csv")
    assert fit["falling"]
    assert_recovered(fit, {"shape": 2, "rate": 20})
