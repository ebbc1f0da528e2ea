"""Importance sampling as the pilot tunes it, against benchmarks and closed forms."""

import numpy as np
import pytest
from margins import BENCHMARKS, TRUTH, in_scores, margin
from scipy import stats
from support import assert_weighted, job, law, slow

STATIC = [name for name in TRUTH if "[processes]" not in (BENCHMARKS / f"{name}.toml").read_text()]
STATIC.remove("dip")
sf = stats.norm.sf


def total(first, last):
    return "(" + " + ".join(f"x{i}" for i in range(first, last + 1)) + ")"


def weighted(spall, *arguments, cov=0.02):
    return spall.json("run", *arguments, "--method", "importance", "--target-cov", cov)


def over_seeds(spall, path, seeds):
    vary = f"simulation.seed=1:{seeds}:1"
    return spall.json("sweep", path, "--method", "importance", "--target-cov", 0.02, "--vary", vary)["cases"]


@slow
def test_every_static_benchmark_is_right_and_knows_its_error(spall):
    scores, held = [], []
    for name in STATIC:
        for case in over_seeds(spall, BENCHMARKS / f"{name}.toml", 12):
            assert (case["stopped_by"], case["warnings"]) == ("target-cov", []), name
            assert case["paths"] < 1e6, name
            assert (
                abs(np.log(case["pilot_pf"] / TRUTH[name])) < 4.5 * case["pilot_std_error"] / case["pilot_pf"]
            )
            scores.append((case["pf"][0] - TRUTH[name]) / case["std_error"][0])
            held.append(case["lower"][0] <= TRUTH[name] <= case["upper"][0])
    assert len(STATIC) == 18
    assert np.abs(scores).max() < 4.5
    assert sum(held) >= stats.binom.ppf(1e-4, len(held), 0.95)


@pytest.mark.parametrize(
    ("text", "count", "truth"),
    [
        ("min(5 - x1, if(x2 > 4.5, -1, 9))", 20, sf(5) + sf(4.5)),
        ("if(x1 + x2 > 7, -1, 1)", 2, sf(7 / np.sqrt(2))),
        # The margin falls fastest towards the less likely way of failing.
        (
            "min(if(x1 <= 3.5, 0.85 - 0.1 * x1, 4 - x1), if(x2 <= 2, 2.3 - x2, 0.5 - 0.1 * x2))",
            2,
            sf(4) + sf(5),
        ),
        (f"min(0.01 * (5 - x1), 100 * (4.5 - {total(2, 10)} / 3))", 10, sf(5) + sf(4.5)),
        pytest.param(f"min(5 - x1, 35 - {total(2, 50)})", 50, 2 * sf(5), marks=slow),
        ("max(abs(x1) - 0.001, 3 - x2)", 2, sf(3) * (1 - 2 * sf(0.001))),
        ("5 - sqrt(x1^2 + x2^2)", 2, stats.chi2.sf(25, 2)),
        ("9 - x1", 2, sf(9)),
        ("0.2 - x1", 1, sf(0.2)),
        pytest.param("min(" + ", ".join(f"5 - x{i}" for i in range(1, 61)) + ")", 60, 60 * sf(5), marks=slow),
    ],
    ids=[
        "step",
        "flat",
        "misleading",
        "scaled",
        "scaled-in-fifty",
        "thin",
        "ring",
        "far",
        "common",
        "sixty-ways",
    ],
)
def test_ways_of_failing_that_no_slope_leads_to(spall, text, count, truth):
    run = weighted(spall, in_scores(text, count))
    assert_weighted(run, [truth])
    assert run["warnings"] == []
    assert run["paths"] < 1e6


def test_the_whole_curve_is_covered_where_another_way_of_failing_comes_first(spall):
    run = weighted(spall, in_scores("min(5.5 - x1, 30 - x2 * t)", 2, horizon=10))
    late = sf(30 / np.array(run["time"]))
    assert_weighted(run, sf(5.5) + late - sf(5.5) * late)
    assert np.all(np.array(run["std_error"]) < 0.15 * np.array(run["pf"]))


@slow
def test_a_formula_with_processes(spall):
    exact = spall.json("solve", *job("girder", "resistance.initial.mean=11000", "resistance.initial.cov=0.1"))
    run = weighted(spall, *job("girder-formula", "variables.R.mean=11000", "variables.R.cov=0.1"))
    assert_weighted(run, exact["pf"], 1e-3)
    assert run["paths"] < 5e5
    assert run["std_error"][0] < 0.25 * run["pf"][0]


@slow
@pytest.mark.parametrize(
    ("process", "text", "truth"),
    [
        ('process="wiener", sd=1', "17 - P", 2 * sf(17 / np.sqrt(10))),
        ('process="gamma", shape=0.3, scale=1', "25 - P", stats.gamma.sf(25, 3)),
        (
            f'process="pulses", frequency=50, intensity={law("normal", mean=0, sd=1)}',
            "6.5 + P",
            500 * sf(6.5),
        ),
        (f'process="sustained", frequency=2, intensity={law("normal", mean=0, sd=1)}', "6 - P", 21 * sf(6)),
    ],
    ids=["wiener", "gamma", "low-pulses", "sustained"],
)
def test_the_first_draws_of_each_process_are_shifted(spall, process, text, truth):
    run = weighted(spall, margin(text, 10, f"processes.P = {{{process}}}"), cov=0.04)
    assert abs(run["pf"][-1] - truth) < 4.5 * run["std_error"][-1]
    assert (run["warnings"], run["paths"] < 3e5) == ([], True)


@slow
def test_a_peak_that_weights_cannot_favour_is_not_passed_over(spall):
    # By the formula of Pickands the process fails about 10 u phi(u) of the lives, 1e4 times as many as x1 does.
    process = 'processes.P = {process="gaussian", mean=0, sd=1, correlation_time=1}'
    run = spall.json(
        "run", in_scores("min(6.5 - x1, 6 - P)", 1, 10, process), "--method", "importance", "--paths", 2e4
    )
    assert "cannot favour a peak of 'P'" in spall.stderr
    assert run["upper"][-1] > 60 * stats.norm.pdf(6)


@slow
def test_nor_is_an_early_peak_of_a_wiener_process(spall):
    path = in_scores("min(5 - x1, 4 + 2 * t - P)", 1, 20, 'processes.P = {process="wiener", sd=1}')
    run = spall.json("run", path, "--method", "importance", "--paths", 2e4)
    assert "cannot favour a peak of 'P'" in spall.stderr
    assert run["upper"][-1] > sf(5) + np.exp(-16)


@pytest.mark.parametrize("example", ["gamma-gamma", "weibull-gamma"])
def test_degradation(spall, example):
    early = job(example, "time.horizon=30")
    exact = spall.json("solve", *early)["pf"][-1]
    run = weighted(spall, *early)
    assert exact < 1e-6
    assert abs(run["pf"][-1] - exact) < 4.5 * run["std_error"][-1]


@slow
@pytest.mark.parametrize(
    "arguments",
    [
        job("crack-repair", f"crack.intercept_mm={law('normal', mean=0.002, sd=0.003)}"),
        job("crack-corrosion", f"crack.limit={law('lognormal', mean=9, cov=0.2)}"),
    ],
    ids=["crack-repair", "crack-corrosion"],
)
def test_the_crack_models(spall, arguments):
    run, plain = weighted(spall, *arguments), spall.json("run", *arguments, "--paths", 4e5)
    assert abs(run["pf"][-1] - plain["pf"][-1]) < 4.5 * np.hypot(run["std_error"][-1], plain["std_error"][-1])
    spall.refuses("run", arguments[0], "--method", "importance", saying="the job has none")


def test_a_margin_that_is_not_a_number_only_far_out_gets_no_warning(spall):
    run = weighted(spall, in_scores("3 - x1 + 0 * log(9 + x2)", 2), cov=0.005)
    assert_weighted(run, [sf(3)])
    assert run["warnings"] == []


def test_with_no_failure_the_upper_bound_is_not_zero(spall):
    run = spall.json("run", in_scores("if(x1 > 100, -1, 1)", 1), "--method", "importance", "--paths", 1e5)
    assert (run["pf"], run["lower"]) == ([0], [0])
    assert 3 / 1e5 < run["upper"][0] < 0.01
    assert "cannot be trusted" in spall.stderr


@pytest.mark.parametrize(
    ("arguments", "cov", "method"),
    [
        ([BENCHMARKS / "rp53.toml"], 0.02, "direct"),
        ([BENCHMARKS / "rp28.toml"], 0.02, "importance"),
        (job("girder"), 0.05, "screened"),
        (job("girder", "resistance.initial.mean=11000"), 0.05, "importance"),
        (job("crack-repair"), 0.05, "direct"),
    ],
)
def test_auto_says_what_it_chose_and_stores_that(spall, arguments, cov, method):
    run = spall.json("run", *arguments, "--method", "auto", "--target-cov", cov, "-o", "run.h5")
    assert f"'auto' chose '{method}'" in spall.stderr
    assert (run["method"], run["stopped_by"]) == (method, "target-cov")
    assert f'method = "{method}"' in spall("show", "run.h5", "--job")
    assert spall.json("run", *arguments, "--method", method, "--target-cov", cov)["pf"] == run["pf"]


def test_auto_chooses_for_each_case_and_for_a_design(spall):
    path = margin("r - s", more="target.pf = 1e-7", r=1, s=law("normal", mean=0, sd=1))
    cases = spall.json("sweep", path, "--method", "auto", "--target-cov", 0.02, "--vary", "variables.r=1,5")[
        "cases"
    ]
    assert [case["method"] for case in cases] == ["direct", "importance"]
    found = spall.json("design", path, "--for", "variables.r", "--between", "3,7", "--method", "auto")
    assert (found["method"], found["warnings"]) == ("importance", [])
    assert abs(found["value"] - stats.norm.isf(1e-7)) < 4.5 * found["std_error"] < 0.02
