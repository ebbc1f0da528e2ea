"""Annual reliability: the chance of failing within a year, given survival so far."""

import csv
from pathlib import Path

import cases
import numpy as np
import pytest
from scipy import stats
from support import job, reference, slow, write

GIRDER = job("girder")
CURVES = reference("girder-curves")
# Loads that exceed a constant capacity come at this rate a year, whatever the age.
RATE = 2 * np.exp(-5)
CONSTANT = """
model = "resistance-load"
resistance.initial = 5
degradation = { process = "deterministic", mean_loss = 0 }
load = { frequency = %r, intensity = { distribution = "exponential", mean = 1 } }
time = { horizon = %r, step = %r, unit = "%s" }
"""


def constant(unit, per_year, step):
    return write("job.toml", CONSTANT % (2 / per_year, 10.0 * per_year, float(step), unit))


@slow
def test_the_girders_two_indices(spall):
    exact = spall.json("solve", *GIRDER)
    survival = np.concatenate([[1], 1 - CURVES["girder"]])
    assert exact["annual_pf"] == pytest.approx(1 - survival[1:] / survival[:-1], rel=2e-3)
    assert (exact["beta"][-1], exact["annual_beta"][-1]) == pytest.approx((2.42, 3.20), abs=0.006)


@pytest.mark.parametrize(
    ("unit", "per_year", "step"),
    [
        ("year", 1, 1),
        ("year", 1, 3),
        ("year", 1, 0.25),
        ("month", 12, 6),
        ("day", 365, 200),
        ("hours", 8760, 9000),
    ],
)
def test_a_constant_hazard_at_any_step_and_in_any_unit(spall, unit, per_year, step):
    exact = spall.json("solve", constant(unit, per_year, step))
    assert exact["annual_pf"] == pytest.approx([-np.expm1(-RATE)] * len(exact["time"]), rel=1e-6)


@pytest.mark.parametrize("method", ["direct", "importance"])
def test_its_intervals_cover(spall, method):
    study = [constant("year", 1, 0.5), "--method", method, "--paths", 5e4, "--vary", "simulation.seed=1:50:1"]
    runs = spall.json("sweep", *study)["cases"]
    lower, upper = (np.array([run[field] for run in runs]) for field in ("annual_lower", "annual_upper"))
    covered = np.sum((lower <= -np.expm1(-RATE)) & (-np.expm1(-RATE) <= upper))
    low, high = stats.binom.ppf(
        [1e-4, 1 - 1e-4], lower.size, [0.95, 0.96]
    )  # exact intervals cover a little more
    assert low <= covered <= high


@slow
def test_the_table_and_the_csv_show_it_when_asked(spall):
    for command in (["run", "--paths", 1e4], ["solve"], ["sweep", "--paths", 1e4, "--vary", "load.dead=0,9"]):
        arguments = [*command, *job("girder", "resistance.initial=5000"), "-o", "out.h5"]
        for form in ("table", "csv"):
            assert "annual" not in spall(*arguments, "--format", form)
            assert "annual_beta" in spall(*arguments, "--format", form, "--annual")
            assert "annual_beta" in spall(*arguments, "--format", form, "--set", "target.annual_beta=3")
    spall("run", *GIRDER, "--paths", 1e4, "-o", "run.h5")
    rows = csv.DictReader(spall("show", "run.h5", "--annual", "--format", "csv").splitlines())
    assert [float(row["annual_pf"]) for row in rows] == spall.json("show", "run.h5")["annual_pf"]


@slow
def test_a_target_on_it_sets_the_life(spall):
    annual = np.diff(CURVES["girder"], prepend=0) / (1 - np.concatenate([[0], CURVES["girder"][:-1]]))
    truth = np.interp(stats.norm.sf(3.5), annual, CURVES["time"])
    exact = spall.json("solve", *job("girder", "target.annual_beta=3.5"), "-o", "exact.h5")
    assert (exact["service_life"], exact["target_pf"]) == (pytest.approx(truth, abs=0.05), None)
    assert spall.json("show", "exact.h5") == exact
    run = spall.json("run", *job("girder", "target.annual_beta=3.5"))
    assert abs(run["service_life"] - truth) < 1.2 * (run["service_life_upper"] - run["service_life_lower"])

    assert spall.json("solve", *job("girder", "target.annual_beta=4.7"))["service_life"] == 0
    assert spall.json("solve", *job("girder", "target.annual_pf=1e-3"))["service_life_status"] == "holds"
    assert (
        spall.json("run", *job("girder", "target.annual_beta=3.5"), "--paths", 2000)["service_life_status"]
        == "unknown"
    )


def test_a_long_step_does_not_dilute_the_lives_that_fail_at_once(spall):
    for command in ("run", "solve"):
        assert spall.json(command, cases.born_unsafe(), "--set", "target.annual_pf=0.05")["service_life"] == 0


def test_steps_of_several_years_show_only_what_holds_for_a_whole_step(spall):
    long_steps = [constant("year", 1, 5), "--set"]  # 0.0134 a year, and 0.065 a step
    assert spall.json("solve", *long_steps, "target.annual_pf=0.05")["service_life_status"] == "unknown"
    assert spall.json("solve", *long_steps, "target.annual_pf=0.07")["service_life_status"] == "holds"
    question = ["target.annual_pf=0.01", "--for", "resistance.initial", "--between", "3,9"]
    assert "averages over" in spall.json("design", *long_steps, *question)["doubt"]


def test_the_scatter_of_many_steps_is_not_taken_for_a_crossing(spall):
    """The truth is under the target at each of 40 steps, so a verdict of "reached" is a false alarm of 2.5 % at most."""
    study = ["--set", f"target.annual_pf={1.05 * RATE}", "--paths", 2e4, "--vary", "simulation.seed=1:100:1"]
    runs = spall.json("sweep", constant("year", 1, 0.25), *study)["cases"]
    assert all(max(run["annual_pf"]) > 1.05 * RATE for run in runs)
    assert sum(run["service_life_status"] == "reached" for run in runs) <= stats.binom.ppf(
        1 - 1e-4, 100, 0.025
    )


def test_design_meets_it_in_the_worst_year(spall):
    question = ["--set", "target.annual_beta=4.2", "--for", "resistance.initial", "--between", "5,30"]
    answer = spall.json("design", constant("year", 1, 1), *question)
    assert answer["value"] == pytest.approx(np.log(2 / -np.log1p(-stats.norm.sf(4.2))), rel=1e-6)
    assert (answer["annual_beta"], answer["target_met"]) == (pytest.approx(4.2), True)

    # Corrosion starts most often early on, so the last year is not the worst.
    fixed = ("chloride.surface=3.5", "chloride.critical=0.9", "target.annual_pf=0.02")
    cover = spall.json(
        "design", *job("chloride", *fixed), "--for", "chloride.cover_mm.mean", "--between", "30,200"
    )
    annual = spall.json("solve", *job("chloride", *fixed, f"chloride.cover_mm.mean={cover['value']}"))[
        "annual_pf"
    ]
    assert max(annual) == pytest.approx(0.02, rel=1e-4) and max(annual) <= 0.02


def test_where_it_has_no_meaning(spall):
    cycles = constant("cycle", 1, 1)
    assert set(spall.json("solve", cycles)["annual_pf"]) == {None}
    spall.refuses("solve", cycles, "--set", "target.annual_beta=4", saying=["annual_beta", "'cycle'"])
    assert None in spall.json("solve", cases.dip(), "--method", "form")["annual_pf"]  # as the margin recovers
    both = write(
        "both.toml", Path(constant("year", 1, 1)).read_text() + "target = { beta = 3, annual_beta = 4 }"
    )
    spall.refuses("solve", both, saying="not both")


def test_the_report_gives_it(spall):
    spall("run", *GIRDER, "--paths", 1e5, "-o", "run.h5")
    spall("report", "run.h5", "--no-verify", "-o", "plain.html")
    assert "annual probability of failure is highest" in Path("plain.html").read_text()
    spall(
        "sweep",
        *job("girder", "target.annual_beta=3.5"),
        "--paths",
        1e5,
        "--vary",
        "load.dead=0,99",
        "-o",
        "sweep.h5",
    )
    for arguments in (["run.h5", "--annual"], ["sweep.h5"], ["run.h5", "sweep.h5", "--annual"]):
        spall("report", *arguments, "--no-verify", "-o", "annual.html")
        assert "Annual reliability index" in Path("annual.html").read_text()
