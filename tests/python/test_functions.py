"""A margin that is a function of the caller's."""

import math
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import write

import spall

pytestmark = pytest.mark.filterwarnings("ignore::spall.SpallWarning")

METHODS = ["kriging", "fosm", "form", "sorm"]
JOB = {
    "model": "function",
    "time": {"horizon": 4},
    "variables": {
        "R": {"distribution": "normal", "mean": 10, "sd": 1},
        "S": {"distribution": "normal", "mean": 4, "sd": 1.5},
        "loss": 0.5,
    },
}
TRUTH = stats.norm.sf((6 - 0.5 * np.arange(1, 5)) / math.hypot(1, 1.5))


def in_scores(count):
    normal = {"distribution": "normal", "mean": 0, "sd": 1}
    return {"model": "function", "variables": dict.fromkeys("abcde"[:count], normal)}


class Counted:
    def __init__(self, fails_at=None, with_error=None):
        self.calls, self.fails_at, self.error = [], fails_at, with_error

    def __call__(self, x, t):
        assert threading.current_thread() is threading.main_thread()
        self.calls.append((*x.values(), t))
        if len(self.calls) == self.fails_at:
            raise self.error
        return x["R"] - x["loss"] * t - x["S"]


@pytest.mark.parametrize("method", METHODS)
def test_each_method_is_right_and_repeats_nothing(method):
    margin = Counted()
    result = spall.solve(JOB, margin=margin, method=method)
    assert np.all(np.abs(result.pf - TRUTH) <= (result.error if method == "kriging" else 1e-6 * TRUTH))
    assert result.start_pf == pytest.approx(stats.norm.sf(6 / math.hypot(1, 1.5)), rel=0.03)
    assert result.evaluations == len(margin.calls) == len(set(margin.calls)) < 150


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("error", [KeyboardInterrupt(), ArithmeticError("no convergence")])
def test_a_broken_study_goes_on_to_the_same_result(method, error):
    whole = spall.solve(JOB, margin=Counted(), method=method)
    broken, later = Counted(20, error), Counted()
    with pytest.raises(spall.MarginError if isinstance(error, Exception) else KeyboardInterrupt):
        spall.solve(JOB, margin=broken, method=method, evaluations_file="kept.csv")
    resumed = spall.solve(JOB, margin=later, method=method, evaluations_file="kept.csv")
    assert list(resumed.pf) == list(whole.pf) and resumed.evaluations_reused == 19
    assert len(later.calls) == whole.evaluations - 19 and later.calls[0] == broken.calls[-1]


def test_a_higher_limit_builds_on_the_lower():
    first = spall.solve(JOB, margin=Counted(), max_evaluations=30, evaluations_file="kept.csv")
    later = spall.solve(JOB, margin=Counted(), evaluations_file="kept.csv")
    assert not first.settled and later.settled and later.evaluations_reused == 30
    with pytest.raises(spall.InputError, match="more than `max_evaluations=7`"):
        spall.solve(JOB, margin=Counted(), method="form", max_evaluations=7)


def test_a_failure_names_its_inputs():
    margin = Counted(3, ArithmeticError("no convergence"))
    with pytest.raises(spall.MarginError, match="no convergence") as raised:
        spall.solve(JOB, margin=margin)
    failure = raised.value
    assert (*failure.variables.values(), failure.time) == margin.calls[-1]
    assert f"R = {failure.variables['R']}" in str(failure) and failure.__cause__ is margin.error

    for value, saying in [(math.nan, "NaN"), (None, "return a number"), (np.True_, "return a number")]:
        with pytest.raises(spall.MarginError, match=f"R = 10, S = 4, loss = 0.5, t = 4 .*{saying}"):
            spall.solve(JOB, margin=lambda x, t, value=value: value)


def test_a_line_that_was_cut_short_is_computed_again():
    whole = spall.solve(JOB, margin=Counted(), method="fosm", evaluations_file="kept.csv")
    write("kept.csv", "\ufeff" + Path("kept.csv").read_text().replace("\n", "\r\n")[:-5])
    for calls in (1, 0):
        margin = Counted()
        again = spall.solve(JOB, margin=margin, method="fosm", evaluations_file="kept.csv")
        assert len(margin.calls) == calls and list(again.pf) == list(whole.pf)


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("my,own,table\n1,2,3\n", "kept.csv:1: is no file of evaluations"),
        ("R,S,loss,t,margin\n1,2,3,4\n", "kept.csv:2: has 4 cells"),
        ("R,S,loss,t,margin\n1,2,3,4,nan\n", "kept.csv:2: 'nan' is not a number"),
        ("R,S,loss,t,margin\n1,2,3,4,5\n1,2,3,4,6\n", "kept.csv:3: an earlier line"),
    ],
)
def test_another_file_is_refused_and_left_alone(text, saying):
    with pytest.raises(spall.InputError, match=saying):
        spall.solve(JOB, margin=Counted(), evaluations_file=write("kept.csv", text))
    assert Path("kept.csv").read_text() == text


def test_design_points_of_a_curved_margin_with_a_solvers_noise():
    def margin(x, t):
        return round(3 - x["a"] + 0.1 * x["b"] ** 2, 4)

    assert spall.solve(in_scores(2), margin=margin, method="form").beta == pytest.approx([3], abs=1e-3)
    truth = stats.norm.expect(lambda b: stats.norm.sf(3 + 0.1 * b**2))
    assert spall.solve(in_scores(2), margin=margin, method="sorm").pf == pytest.approx([truth], rel=0.02)


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        (lambda x, t: min(3.2 - x["a"], 10 * (3 + x["b"])), 3),
        (lambda x, t: 3 - x["a"] * x["b"], math.sqrt(6)),
    ],
)
def test_form_finds_a_design_point_that_the_slope_does_not_lead_to(margin, beta):
    result = spall.solve(in_scores(2), margin=margin, method="form")
    assert result.beta == pytest.approx([beta], abs=2e-3) and "more than one" in result.warnings[0]


def test_form_finds_a_mode_that_fails_on_no_axis():
    def margin(x, t):
        return min(3 - x["a"], 2 * (2.5 - (x["b"] + x["c"] + x["d"] + x["e"]) / 2))

    assert spall.solve(in_scores(5), margin=margin, method="form").beta == pytest.approx([2.5], abs=2e-3)


@pytest.mark.parametrize("grain", [0.05, 0.5])
def test_fosm_gives_no_life_from_slopes_that_rounding_decides(grain):
    def margin(x, t):
        return grain * round((x["R"] - 0.013 * t - x["S"]) / grain)

    result = spall.solve(JOB | {"target": {"pf": 1e-3}}, margin=margin, method="fosm")
    assert "tell little" in result.warnings[0] and result.service_life_status == "unknown"


@pytest.mark.parametrize("method", ["kriging", "fosm"])
def test_no_time_lies_past_the_horizon(method):
    margin = Counted()
    spall.solve(JOB | {"time": {"horizon": 2 / 3, "step": 0.1}}, margin=margin, method=method)
    assert max(call[-1] for call in margin.calls) == 2 / 3


def test_the_job_and_the_function_need_each_other(program):
    file = write("job.toml", spall.Job(JOB).toml())
    for command in (
        ["solve"],
        ["run"],
        ["sensitivity"],
        ["bench"],
        ["sweep", "--vary", "variables.loss=1,2"],
    ):
        program.refuses(*command, file, saying="as a function in Python or C++")
    with pytest.raises(spall.InputError, match="has a margin of its own"):
        spall.solve(spall.example("shaft"), margin=Counted())
    with pytest.raises(spall.InputError, match="no `margin` is given"):
        spall.solve(spall.example("shaft"), evaluations_file="kept.csv")

    result = spall.solve(file, margin=Counted(), output="kept.h5")
    assert program.json("show", "kept.h5")["pf"] == list(result.pf)
    assert "<svg" in spall.report("kept.h5").document
