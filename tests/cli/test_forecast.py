import numpy as np
import pytest
from scipy import stats
from support import ROOT, measured, slow, write, write_rows

METHODS = ["linear", "mlp", "bilstm"]
SYNTHETIC = ROOT / "inputs" / "synthetic-two-stage.csv"


def paths(units=6, readings=14):
    heat = np.arange(units) % 3
    return heat, np.cumsum(
        np.random.default_rng(1).gamma(4, (1 + heat[:, None]) / 4, (units, readings)), axis=1
    )


def table(heat, levels):
    return write_rows(
        "data.csv",
        "unit,heat,time,value",
        [(u, heat[u], 2 * t, value) for (u, t), value in np.ndenumerate(levels)],
    )


def test_linear_is_least_squares(spall):
    heat, levels = paths()
    result = spall.json("forecast", table(heat, levels), "--lags", 2, "--steps", 2)
    design = np.array(
        [[1, row[i - 1], row[i - 2], heat[u]] for u, row in enumerate(levels) for i in range(2, 14)]
    )
    x, (residual,), *_ = np.linalg.lstsq(design, levels[:, 2:].ravel(), rcond=None)
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * residual / (72 - 4))
    for name, expected in (
        ("estimate", x),
        ("std_error", errors),
        ("p_value", 2 * stats.t.sf(np.abs(x / errors), 68)),
    ):
        assert [row[name] for row in result["coefficients"]] == pytest.approx(expected)
    first = x @ [1, levels[0, -1], levels[0, -2], 0]
    assert [(row["time"], row["value"]) for row in result["forecasts"][:2]] == [
        (28, pytest.approx(first)),
        (30, pytest.approx(x @ [1, first, levels[0, -1], 0])),
    ]


@pytest.mark.parametrize("method", METHODS)
def test_held_out_readings_only_change_the_score(spall, method):
    heat, levels = paths()
    options = ["--method", method, "--holdout", 3, "--epochs", 5]
    before = spall.json("forecast", table(heat, levels), *options, "--threads", 1)
    errors = np.array([row["value"] for row in before["forecasts"]]) - levels[:, -3:].ravel()
    assert before["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert before["relative_rmse"] == pytest.approx(before["rmse"] / levels[:, -3:].mean())
    levels[:, -3:] *= 10
    after = spall.json("forecast", table(heat, levels), *options, "--threads", 2)
    for name in ("value", "lower", "upper"):
        assert [row[name] for row in after["forecasts"]] == [row[name] for row in before["forecasts"]]
    assert after["rmse"] > before["rmse"]


@slow
@pytest.mark.parametrize("method", METHODS)
def test_the_lasers(spall, method):
    result = spall.json("forecast", measured("gaas-lasers.txt"), "--method", method, "--holdout", 4)
    assert result["baseline_rmse"] == pytest.approx(0.233, abs=5e-4)
    assert result["rmse"] < 1.75 * 0.233


@slow
def test_bilstm_keeps_to_the_trend(spall):
    """The second stage rises by 2.814 / 0.12 a month; ten units fix that rate to about 5 %."""
    rows = spall.json("forecast", SYNTHETIC, "--method", "bilstm", "--steps", 15)["forecasts"]
    values = np.array([row["value"] for row in rows]).reshape(10, 15)
    assert np.all(np.diff(values) > 0)
    assert (values[:, -1] - values[:, 0]).mean() / 14 == pytest.approx(2.814 / 0.12, rel=0.2)


@slow
def test_intervals_cover(spall):
    result = spall.json("forecast", table(*paths(300, 16)), "--holdout", 3)
    assert result["interval_coverage"] == pytest.approx(0.95, abs=4 * np.sqrt(0.95 * 0.05 / 300))


def test_too_few_or_uneven_readings(spall):
    spall.refuses("forecast", write("few.csv", "time,value\n0,1\n1,2\n2,4\n3,5\n"), saying="too few readings")
    spall.refuses(
        "forecast",
        write_rows("uneven.csv", "time,value", [(t, t) for t in (0, 1, 2, 3, 5, 6, 7, 8, 9, 10)]),
        saying=["uneven.csv:6", "uneven spacing"],
    )
