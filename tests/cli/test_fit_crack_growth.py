import numpy as np
import pytest
from scipy import stats
from support import job, write_rows


def cracks(seed, count, readings, coefficients):
    random = np.random.default_rng(seed)
    widths = np.zeros((count, readings + 2))
    for i in range(2, readings + 2):
        widths[:, i] = 0.025 + widths[:, [i - 1, i - 2]] @ coefficients + random.normal(0, 0.008, count)
    write_rows(
        "cracks.csv",
        "crack,year,width_mm",
        [(c, 2010 + t, widths[c, t + 2]) for c in range(count) for t in range(readings)],
    )
    return widths[:, 2:]


def test_three_cracks_of_eight_readings(spall):
    widths = cracks(1, 3, 8, [0.9, 0])
    fit = spall.json(
        "fit",
        "crack-growth",
        "cracks.csv",
        "--order",
        1,
        "--job",
        *job("crack-repair"),
        "--job-out",
        "job.toml",
    )
    line = stats.linregress(widths[:, :-1].ravel(), widths[:, 1:].ravel())
    assert [
        fit["parameters"]["intercept_mm"],
        *fit["parameters"]["coefficients"],
        *fit["std_errors"]["coefficients"],
    ] == pytest.approx([line.intercept, line.slope, line.stderr])
    run = spall.json("run", "job.toml", "--paths", 1e4)
    assert run["mean_width"][0] == pytest.approx(
        line.intercept + line.slope * widths[:, -1].max(), abs=4.5 * 0.01 / 100
    )
    assert (
        spall.json(
            "fit",
            "crack-growth",
            "cracks.csv",
            "--job-out",
            "own.toml",
            "--failure-level",
            0.3,
            "--horizon",
            20,
        )["order"]
        <= 2
    )
    spall("run", "own.toml", "--paths", 100)


def test_the_order_is_found_and_an_explosive_fit_is_flagged(spall):
    cracks(2, 30, 20, [0.5, 0.4])
    fit = spall.json("fit", "crack-growth", "cracks.csv")
    assert fit["parameters"]["coefficients"][:2] == pytest.approx(
        [0.5, 0.4], abs=4 * max(fit["std_errors"]["coefficients"])
    )
    assert not fit["warnings"]
    cracks(3, 3, 8, [1.3, 0])
    spall("fit", "crack-growth", "cracks.csv")
    assert "explosive" in spall.stderr
