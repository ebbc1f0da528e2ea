from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import optimize, special, stats
from support import ROOT, job, law, reference, slow, write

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


SCATTERED_COVER = (
    f"chloride={{cover_mm={law('normal', mean=40, sd=8)}, surface=3, critical=1, diffusion_m2_s=1e-12}}"
)
COVER = 2e3 * special.erfcinv(1 / 3) * np.sqrt(1e-12 * 100 * 365 * 86400) + 8 * stats.norm.isf(0.1)


def test_the_cover_for_a_hundred_years(spall):
    question = [*job("chloride", SCATTERED_COVER, "target.pf=0.1"), "--for", "chloride.cover_mm.mean"]
    answer = spall.json("design", *question, "--between", "30,150")
    assert (answer["value"], answer["method"], answer["safe_side"]) == (
        pytest.approx(COVER, rel=1e-6),
        "exact",
        "above",
    )
    simulated = spall.json("design", *question, "--between", "30,150", "--method", "direct", "--paths", 1e5)
    assert simulated["std_error"] == pytest.approx(
        8 * np.sqrt(0.09 / 1e5) / stats.norm.pdf(stats.norm.isf(0.1)), rel=0.25
    )
    assert abs(simulated["value"] - COVER) < 4.5 * simulated["std_error"]
    weighted = spall.json(
        "design", *question, "--between", "30,150", "--method", "importance", "--paths", 1e5
    )
    assert abs(weighted["value"] - COVER) < 4.5 * weighted["std_error"]
    spall.refuses("design", *question, "--between", "30,50", saying="met at neither end")
    spall.refuses(
        "design", *job("chloride"), "--for", "chloride.ageing", "--between", "0,0.9", saying="no [target]"
    )


def test_the_longest_repair_cycle_is_a_whole_number(spall):
    question = [*job("crack-repair", "time.horizon=53"), "--for", "repair.cycle", "--paths", 2e4]
    longest = spall.json("design", *question, "--between", "1.5,20")["value"]
    cases = spall.json(
        "sweep",
        *job("crack-repair", "time.horizon=53"),
        "--paths",
        2e4,
        "--vary",
        f"repair.cycle={longest},{longest + 1}",
    )["cases"]
    assert cases[0]["pf"][-1] <= 0.05 < cases[1]["pf"][-1]


def test_the_decision_curve_and_its_band(spall):
    question = [
        *job("crack-risk"),
        "--for",
        "crack.initial",
        "--between",
        "0,2.99",
        "--vary",
        "current.initial=0.5,2,4",
    ]
    widths = [case["value"] for case in spall.json("design", *question, "--plot", "curve.svg")["cases"]]

    def excess(width):
        return spall.json("solve", *job("crack-risk", f"crack.initial={width}"))["pf"][0] - 0.05

    assert widths[1] == pytest.approx(optimize.brentq(excess, 2, 2.5, xtol=1e-6), abs=1e-5)
    assert widths[0] > 2.5 > widths[1] > widths[2] > 2  # as the reference figures for one interval imply
    band = spall.json(
        "design",
        *question,
        "--cases",
        write("sets.csv", "crack.scale\n0.27\n0.3\n0.33\n"),
        "--plot",
        "band.html",
    )["band"]
    assert [row["median"] for row in band] == pytest.approx(widths)
    assert all(row["p05"] < row["median"] < row["p95"] for row in band)
