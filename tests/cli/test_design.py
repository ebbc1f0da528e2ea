import re

import cases
import numpy as np
import pytest
from margins import margin
from scipy import optimize, special, stats
from support import job, law, sets, slow, write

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


RARE = [*job("girder", "target.beta=5.2"), "--for", "resistance.initial.mean", "--between", "5000,20000"]


def test_too_few_paths_are_refused_with_the_number_needed(spall):
    least = np.log(0.025) / np.log1p(-stats.norm.sf(5.2))
    assert 3.7e7 < least < 3.8e7
    spall.refuses("design", *RARE, "--paths", 1e5, saying=["too few", "3.8e+07 paths"])
    spall.refuses("design", *RARE, "--method", "importance", "--paths", 10, saying="too few")
    spall.refuses("design", *RARE, "--method", "direct", saying=["--paths", "--method importance"])


@slow
def test_without_paths_it_takes_what_the_target_needs(spall):
    weighted = spall.json("design", *RARE, "--seed", 1)
    assert (weighted["method"], weighted["target_met"]) == ("importance", True)
    assert abs(weighted["value"] - 11652) < 4.5 * weighted["std_error"] < 50

    question = [
        *job("gamma-gamma", "target.pf=1e-4", "simulation={}"),
        "--for",
        "propagation.until",
        "--between",
        "500,3000",
    ]
    plain = spall.json("design", *question, "--method", "direct")
    assert plain["paths"] == 4e6
    assert abs(plain["value"] - spall.json("design", *question)["value"]) < 4.5 * plain["std_error"]


@pytest.mark.parametrize("bracket", ["0,1e-6", "1e-20,1", "0,1e20", "1.6e-13,1.8e-13"])
def test_any_bracket_gives_the_value_to_a_relative_tolerance(spall, bracket):
    question = [*job("fib-splash"), "--for", "chloride.diffusion_m2_s", "--between", bracket, "--paths", 1e5]
    answer = spall.json("design", *question)
    assert answer["value"] == pytest.approx(1.67e-13, abs=5e-16 + 4.5 * (answer["std_error"] or 3e-15))
    assert answer["pf"] == pytest.approx(stats.norm.sf(1.3), rel=1e-3) and answer["pf"] <= stats.norm.sf(1.3)


@pytest.mark.parametrize("truth", [1e-9, -3e-7, 0, 1e6 + 0.25])
def test_a_bracket_may_span_zero_or_be_narrow(spall, truth):
    # pf is 0.5 where x is the truth.
    bracket = "1e6,1000001" if truth > 1 else "-5,1e3"
    sized = margin(
        f"x - ({truth}) - {abs(truth) / 1e6 or 1} * z", 1, "target.pf = 0.5", x=1, z=cases.STANDARD
    )
    answer = spall.json("design", sized, "--method", "fosm", "--for", "variables.x", f"--between={bracket}")
    assert answer["value"] == pytest.approx(truth, rel=1e-12 if truth > 1 else 1e-6, abs=1e-15)


def test_at_a_jump_it_gives_the_safe_side_even_as_printed(spall):
    settings = ("time.horizon=50", "crack.noise_mm=0")
    question = [
        *job("crack-repair", *settings),
        "--paths",
        100,
        "--for",
        "ingress.cover_mm",
        "--between",
        "10,200",
    ]
    answer = spall.json("design", *question)
    printed = float(re.search(r"= (\S+)", spall("design", *question))[1])
    assert (answer["pf"], answer["safe_side"]) == (0, "above")
    for cover, pf in ((answer["value"], 0), (printed, 0), (answer["value"] * 0.9999, 1)):
        assert (
            spall.json("run", *job("crack-repair", *settings, f"ingress.cover_mm={cover}"), "--paths", 9)[
                "pf"
            ][-1]
            == pf
        )


def test_the_worst_time_counts_and_an_approximation_confirms_nothing(spall):
    crack = job("crack-repair", "limit_state=crack-width", "time.horizon=50")
    question = [*crack, "--for", "crack.intercept_mm", "--between", "0.001,0.2"]
    fosm = spall.json("design", *question, "--method", "fosm")
    # The crack is widest just before a repair, after 8 steps.
    assert fosm["value"] == pytest.approx((0.25 - stats.norm.isf(0.05) * 0.008 * np.sqrt(8)) / 8, rel=1e-6)
    assert fosm["worst_time"] % 8 == 0 and not fosm["target_met"]
    assert "is met" not in spall("design", *question, "--method", "fosm")
    assert spall.json("design", *question, "--paths", 2e4)["value"] == pytest.approx(0.0244, abs=1e-4)


def test_it_passes_on_every_warning(spall):
    question = ["--for", "variables.r.mean", "--between", "1,20", "--paths", 1e5]
    answer = spall.json("design", cases.undefined_margin(), *question)
    assert "not a number" in spall.stderr and "not a number" in answer["warnings"][0]
    spall("design", cases.undefined_margin(), *question, "--vary", "variables.s.sd=0.5,1")
    assert re.search("case 2: .* not a number", spall.stderr)

    cover = ["--set", "target.pf=0.1", "--between", "30,300", "--paths", 1e4, "--for"]
    spall("design", *job("chloride"), *cover, "chloride.cover_mm")
    assert "drops its scatter" in spall.stderr and "'chloride.cover_mm.mean'" in spall.stderr
    spall("design", *job("chloride"), *cover, "chloride.cover_mm.mean")
    assert "warning" not in spall.stderr


def test_a_margin_that_is_checked_at_steps_says_what_it_may_miss(spall):
    question = [cases.dip(), "--set", "target.pf=0.1", "--paths", 1e4]
    assert "between two time steps" not in spall("run", *question)
    question += ["--set", "simulation.checks=grid"]
    assert "between two time steps" in spall(
        "design", *question, "--for", "variables.x2.mean", "--between", "3,6"
    )
    assert "between two time steps" in spall("run", *question)


def test_the_answer_lies_beyond_a_second_stretch_that_misses(spall):
    wavy = margin("min(x, abs(x - 6) + 0.5) - z", 1, "target.beta = 2", x=1, z=cases.STANDARD)
    answer = spall.json("design", wavy, "--for", "variables.x", "--between", "1,10", "--paths", 1e5)
    assert abs(answer["value"] - 7.5) < 4.5 * answer["std_error"]


@pytest.mark.parametrize("bracket", ["2,20", "2,16", "2,12", "5,14"])
def test_every_step_of_a_grid_is_checked(spall, bracket):
    """A cycle of 10 years misses the target, though 11 meets it."""
    question = [
        *job("crack-repair", "time.horizon=50", "target.pf=0.1"),
        "--for",
        "repair.cycle",
        "--paths",
        2000,
    ]
    assert spall.json("design", *question, "--between", bracket)["value"] == 9
    spall.refuses("design", *question, "--between", "2,11", saying=["both ends", "missed at 10"])


def test_among_cases_one_that_is_refused_leaves_the_others(spall):
    question = [*job("crack-risk"), "--for", "crack.initial", "--between", "0,2.99", "--paths", 2000]
    first, second = spall.json("design", *question, "--vary", "target.pf=0.05,1e-6")["cases"]
    assert first["target_met"] and second["value"] is None and "too few" in second["problem"]


def random_question(random):
    """A job, a key, and a bracket whose ends may be decades apart."""
    wide = 10 ** random.uniform(0, 3)
    kind = random.integers(3)
    if kind == 0:
        growth = f"load.intensity_growth={random.uniform(0, 0.01)}"
        return (
            job("girder", "resistance.initial=5000", growth),
            "resistance.initial",
            (2000 / wide, 2e4 * wide),
        )
    if kind == 1:
        cover = f"chloride.cover_mm={law('normal', mean=random.uniform(40, 80), sd=6)}"
        fixed = ("chloride.surface=3", "chloride.diffusion_m2_s=1e-12", "time.horizon=50")
        return (
            job("chloride", cover, *fixed),
            "chloride.diffusion_m2_s",
            (random.choice([0, 1e-18]), 1e-10 * wide),
        )
    return (
        job("gamma-gamma", f"time.horizon={random.integers(30, 90)}"),
        "propagation.until",
        (170, 5e3 * wide),
    )


@slow
@pytest.mark.parametrize("seed", range(24))
def test_whenever_the_target_is_met_exact_agrees(spall, seed):
    random = np.random.default_rng(seed)
    arguments, key, (low, high) = random_question(random)
    field, target = random.choice(["pf", "pf", "annual_pf"]), 10 ** random.uniform(-4, -1.5)
    arguments += sets(f"target.{field}={target}")
    sampling = ["--paths", int(50 / target), "--seed", seed] if seed % 3 else []
    answer = spall.json("design", *arguments, "--for", key, "--between", f"{low},{high}", *sampling)
    assert answer["target_met"]

    def worst(value):
        return max(spall.json("solve", *arguments, "--set", f"{key}={value}")[field])

    # 4.5 standard errors for 24 tests, or for `exact` twice its tolerance.
    reach = 4.5 * answer["std_error"] if sampling else 2e-7 * answer["value"]
    safer = reach if answer["safe_side"] == "above" else -reach
    assert worst(answer["value"] + safer) <= target
    if field == "pf" or not sampling:  # the worst of many simulated years errs on the safe side
        assert worst(answer["value"] - safer) >= target
