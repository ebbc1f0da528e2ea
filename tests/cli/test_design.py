import numpy as np
import pytest
from scipy import optimize, special, stats
from support import job, law, write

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
