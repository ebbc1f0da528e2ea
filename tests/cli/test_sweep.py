from pathlib import Path

import h5py
import pytest
from support import ROOT, job, reference, slow, write

FIXED = job("girder", "resistance.initial=5800")
CASES = reference("girder-cases")


def test_a_grid_shares_its_random_numbers_and_is_stored(spall):
    grid = [
        "--vary",
        "degradation.mean_loss=0.004:0.006:0.001",
        "--vary",
        "degradation.process=gamma,deterministic",
    ]
    sweep = spall.json("sweep", *FIXED, *grid, "--paths", 1e5, "-o", "grid.h5")
    assert [list(case["values"].values()) for case in sweep["cases"]] == [
        [m, p] for m in (0.004, 0.005, 0.006) for p in ("gamma", "deterministic")
    ]
    assert sweep["cases"][2]["failures"] == spall.json("run", *FIXED, "--paths", 1e5)["failures"]
    assert spall.json("show", "grid.h5") == sweep
    assert len(spall.json("verify", "grid.h5")["checks"]) == 6
    assert len(spall("show", "grid.h5", "--format", "csv").splitlines()) == 1 + 6 * 30
    with h5py.File("grid.h5") as file:
        assert list(file["cases/0003/simulation/pf"]) == sweep["cases"][2]["pf"]


def test_every_case_is_checked_before_the_first_runs(spall):
    spall.refuses(
        "sweep",
        *FIXED,
        "--paths",
        1e15,
        "--vary",
        "degradation.scale=0.01,0.02,-1",
        saying=["case 3", "degradation.scale"],
    )
    spall.refuses(
        "sweep",
        *FIXED,
        "--vary",
        "load.dead=0:1000:1",
        "--vary",
        "load.frequency=1:1000:1",
        saying="limit of 100,000",
    )
    spall.refuses(
        "sweep",
        *FIXED,
        "--cases",
        write("cases.csv", "load.frequncy\n1\n2\n"),
        saying=["cases.csv:2", "did you mean"],
    )
    assert not Path("results").exists()


def test_the_corrected_shares_of_slope(spall):
    ranges = [
        "degradation.scale=0.005,0.1",
        "degradation.mean_loss=0.001,0.005,0.01",
        "load.intensity_growth=0,0.03",
        "load.frequency_growth=0,0.2",
    ]
    sweep = spall.json(
        "sweep",
        *FIXED,
        "--method",
        "interval-product",
        "--one-at-a-time",
        *(f"--vary={text}" for text in ranges),
    )
    assert len(sweep["cases"]) == 9
    assert [row["share"] for row in sweep["sensitivity"]] == pytest.approx(
        [0.035, 0.055, 0.91, 0.0006], rel=0.08
    )
    low, high = CASES["pf_interval_product"][[8, 16]]
    row = sweep["sensitivity"][1]
    assert [row["swing"], row["slope"], row["elasticity"]] == pytest.approx(
        [high - low, (high - low) / 0.009, (high - low) / (high + low) / (9 / 11)], rel=1e-3
    )


@slow
def test_a_table_of_cases(spall):
    sweep = spall.json("sweep", *FIXED, "--cases", ROOT / "inputs" / "girder-cases.csv", "--method", "exact")
    assert [case["pf"][-1] for case in sweep["cases"]] == pytest.approx(CASES["pf_30_monotone"], rel=1e-3)
    assert sweep["sensitivity"][2]["share"] > 0.9
