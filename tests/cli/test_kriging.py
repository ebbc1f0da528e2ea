"""The surrogate against exact answers: its figures, its stated error, and what it says when it cannot tell."""

import numpy as np
import pytest
from margins import BENCHMARKS, TRUTH, in_scores, margin
from scipy import stats
from support import job, law, sets, slow

KRIGING = ("--method", "kriging")


def assert_within_its_error(result, truth, accuracy=0.0):
    assert np.all(np.abs(np.array(result["pf"]) - truth) <= result["error"] + accuracy * np.array(truth))


@slow
@pytest.mark.parametrize("seed", [1, 2])
def test_the_chloride_example(spall, seed):
    exact = np.array(spall.json("solve", *job("chloride"))["pf"])
    result = spall.json("solve", *job("chloride"), *KRIGING, "--seed", seed)
    assert result["settled"] and result["evaluations"] <= 150 and not result["warnings"]
    assert result["pf"][9:] == pytest.approx(exact[9:], rel=0.03)
    assert_within_its_error(result, exact)
    assert np.add(result["surrogate_error"], result["sample_error"]) == pytest.approx(result["error"])


@slow
@pytest.mark.parametrize("name", ["four-branch", "rp14", "rp53", "dip", "four-branch-plus2", "rp107", "rp28"])
def test_benchmarks(spall, name):
    result = spall.json("solve", BENCHMARKS / f"{name}.toml", *KRIGING)
    assert result["settled"] and result["evaluations"] <= 300
    assert abs(result["pf"][-1] - TRUTH[name]) <= result["error"][-1] <= 0.05 * TRUTH[name]


@slow
@pytest.mark.parametrize("name", ["carbonation", "parking-deck"])
def test_other_causes_and_limits(spall, name):
    exact = spall.json("solve", *job(name))
    assert_within_its_error(spall.json("solve", *job(name), *KRIGING), exact["pf"], 0.003)


def test_correlated_inputs_that_are_not_normal(spall):
    lognormal = {"R": law("lognormal", log_mean=1, log_sd=0.2), "S": law("lognormal", log_mean=0, log_sd=0.4)}
    file = margin("R - S", more='correlation = [{ between = ["R", "S"], value = 0.5 }]', **lognormal)
    covariance = np.log1p(0.5 * np.sqrt(np.expm1(0.04) * np.expm1(0.16)))
    assert_within_its_error(
        spall.json("solve", file, *KRIGING), stats.norm.cdf(-1 / np.sqrt(0.2 - 2 * covariance))
    )


@slow
def test_a_first_passage_between_the_steps_counts_unless_the_job_checks_only_those(spall):
    file = in_scores("2 - x1 + 2 * (t - 2.5)^2", 1, horizon=5)
    always = spall.json("solve", file, *KRIGING)
    assert_within_its_error(always, stats.norm.sf([6.5, 2.5, 2, 2, 2]))
    at_steps = spall.json("solve", file, *KRIGING, *sets("simulation.checks=grid"))
    assert_within_its_error(at_steps, stats.norm.sf([6.5, 2.5, 2.5, 2.5, 2.5]))
    assert (always["curve_kind"], at_steps["curve_kind"]) == ("first-passage", "first-passage-at-steps")


@slow
@pytest.mark.parametrize(
    ("text", "count", "horizon", "truth"),
    [
        # A second way of failing that shows only next to its limit.
        ("min(3 - x1, 30 * (3.1 - x2))", 2, 1, 1 - stats.norm.cdf(3) * stats.norm.cdf(3.1)),
        # A dip that lasts a fiftieth of the life, and a season that the steps cannot see.
        ("3 - x1 - 2 * exp(-((t - 13.3) / 0.5)^2)", 1, 50, stats.norm.sf(1)),
        ("3 - x1 + sin(2 * pi * t)", 1, 50, stats.norm.sf(2)),
        # Infinite at the start, level in failure, and with no slope at all.
        ("3 - x1 - 0.3 * log(t)", 1, 50, stats.norm.sf(3 - 0.3 * np.log(50))),
        ("max(0, 3 - x1 - x2)", 2, 1, stats.norm.sf(3 / np.sqrt(2))),
        ("if(x1 + x2 > 3, -1, 1)", 2, 1, stats.norm.sf(3 / np.sqrt(2))),
    ],
)
def test_awkward_margins_are_right_or_have_not_settled(spall, text, count, horizon, truth):
    result = spall.json("solve", in_scores(text, count, horizon), *KRIGING, "--max-evaluations", 150)
    assert abs(result["pf"][-1] - truth) <= result["error"][-1]
    assert result["settled"] != ("has not settled" in spall.stderr)


@slow
def test_a_way_of_failing_that_another_hides_and_that_lasts_a_few_years(spall):
    file = in_scores("min(3.5 - x1 - 0.01 * t, 8 - x2 - (5.5 + x3) * exp(-((t - 25) / 4)^2))", 3, horizon=50)
    result = spall.json("solve", file, *KRIGING, "--max-evaluations", 200)
    assert not result["settled"] or result["pf"][-1] == pytest.approx(
        stats.norm.sf(2.5 / np.sqrt(2)), rel=0.1
    )


def test_it_stops_at_the_limit_and_then_gives_no_life(spall):
    for most in (5, 20):
        result = spall.json("solve", *job("chloride", "target.pf=0.5"), *KRIGING, "--max-evaluations", most)
        assert (result["evaluations"], result["settled"]) == (most, False)
        assert result["service_life_status"] == "unknown" and "raise --max-evaluations" in spall.stderr
    spall.refuses("solve", *job("chloride"), *KRIGING, "--max-evaluations", 4, saying="--max-evaluations")
    spall.refuses("solve", *job("chloride"), *KRIGING, "--max-evaluations", 1001, saying="at most 1000")


def test_a_life_has_an_interval_and_a_target_is_never_said_to_hold(spall):
    file = in_scores("4 - 0.2 * t - x1", 1, horizon=10, more="time.step = 0.1\ntarget.beta = 2.5")
    result = spall.json("solve", file, *KRIGING)
    assert 7.3 < result["service_life_lower"] <= 7.5 <= result["service_life_upper"] < 7.7
    assert "a surrogate can miss" in spall("solve", file, *KRIGING, *sets("target.beta=1"))


def test_without_a_failure_pf_is_not_known(spall):
    result = spall.json("solve", in_scores("12 - x1", 1), *KRIGING)
    assert not result["settled"] and result["error"] == [None] and "pf is not known" in spall.stderr


def test_an_undefined_margin_fails_and_is_named(spall):
    result = spall.json("solve", in_scores("sqrt(x1 + 2) - 0.5", 1), *KRIGING)
    assert "not a number (NaN)" in spall.stderr and "at x1 = -" in spall.stderr
    assert_within_its_error(result, stats.norm.cdf(-1.75))


def test_processes_and_observations_are_refused(spall):
    for name in ("girder", "corroding-beam", "crack-repair"):
        spall.refuses("solve", *job(name), *KRIGING, saying=["'kriging' does not apply", "processes"])


def test_threads_change_nothing_and_the_result_is_stored(spall):
    file = BENCHMARKS / "rp53.toml"
    alone = spall.json("solve", file, *KRIGING, "--threads", 1, "-o", "kept.h5")
    assert alone == spall.json("solve", file, *KRIGING, "--threads", 3) == spall.json("show", "kept.h5")


def test_verify_and_a_resumed_sweep(spall):
    file = in_scores("a - x1 - 0.2 * x2^2", 2, more="expressions.a = 2")
    spall("run", file, "--paths", 1e5, "-o", "run.h5")
    (check,) = spall.json("verify", "run.h5", *KRIGING)["checks"]
    assert check["consistent"] and check["settled"] and 20 < check["evaluations"] < 100

    spall("verify", "run.h5", *KRIGING, "--max-evaluations", 6, status=1)

    limited = (*KRIGING, "--max-evaluations", 9, "--vary", "expressions.a=1,2")
    spall("sweep", file, *limited, "--max-seconds", 1e-9, "-o", "sweep.h5")
    assert [case["evaluations"] for case in spall.json("resume", "sweep.h5")["cases"]] == [9, 9]
