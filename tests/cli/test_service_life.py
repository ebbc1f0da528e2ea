"""A service life says no more than its curve supports."""

import shutil

import cases
import numpy as np
import pytest
from margins import margin
from scipy import stats
from support import ROOT, job, law, reference, slow


def assert_life(result, status, life=None, within=0):
    assert result["service_life_status"] == status
    assert result["service_life"] == (None if life is None else pytest.approx(life, abs=within))


@pytest.mark.parametrize("step", [10, 1])
@pytest.mark.parametrize("command", ["run", "run --method importance", "solve", "solve --method fosm"])
def test_a_structure_that_is_born_unsafe_has_no_life(spall, command, step):
    result = spall.json(*command.split(), cases.born_unsafe(), "--set", f"time.step={step}", "-o", "out.h5")
    assert_life(result, "reached", 0)
    assert result["start_pf"] == pytest.approx(stats.norm.sf(np.sqrt(2)), abs=4.5 * np.sqrt(0.08 / 1e6))
    assert spall.json("show", "out.h5") == result
    assert "missed from the start" in spall("show", "out.h5")


@pytest.mark.parametrize("command", ["run", "solve"])
@pytest.mark.parametrize(
    ("arguments", "share"),
    [
        (job("chloride", "chloride.initial=0.9", "time.horizon=5"), 0.5),
        (job("crack-risk", "crack.initial=3.5"), 1),
        (
            job("gamma-gamma", "start.level=1000", f"propagation.until={law('uniform', min=900, max=1400)}"),
            0.2,
        ),
    ],
    ids=["chloride", "crack", "degradation"],
)
def test_every_model_knows_its_start(spall, command, arguments, share):
    result = spall.json(command, *arguments, "--set", "target.pf=0.1", "--set", "simulation.paths=1e5")
    assert_life(result, "reached", 0)
    assert result["start_pf"] == pytest.approx(share, abs=4.5 * np.sqrt(0.25 / 1e5))


def test_the_first_step_rises_from_the_start_and_shards_keep_it(spall):
    question = [
        margin("1 - t/10 - x", 20, "time.step = 10\ntarget.pf = 0.2", x=cases.STANDARD),
        "--paths",
        4e5,
    ]
    whole = spall.json("run", *question)
    assert_life(whole, "reached", 10 * (0.2 - stats.norm.sf(1)) / (0.5 - stats.norm.sf(1)), within=0.1)
    for index in range(2):
        spall("run", *question, "--shard", f"{index}/2", "-o", f"{index}.h5")
    assert spall.json("merge", "0.h5", "1.h5", "-o", "all.h5")["start_pf"] == whole["start_pf"]


def test_a_file_of_format_1_does_not_guess_its_start(spall):
    shutil.copy(ROOT / "tests" / "store" / "format-1-born-unsafe.h5", "old.h5")
    assert_life(spall.json("show", "old.h5"), "unknown")
    assert_life(spall.json("resume", "old.h5", "--paths", 501), "unknown")
    assert_life(spall.json("resume", "old.h5", "--paths", 1e4), "reached", 0)


def test_a_method_that_converged_nowhere_concludes_nothing(spall):
    ring = margin(
        "sqrt(30 - t) - sqrt(a^2 + b^2)",
        25,
        "time.step = 5\ntarget.pf = 1e-3",
        a=cases.STANDARD,
        b=cases.STANDARD,
    )
    assert_life(spall.json("solve", ring), "unknown")
    assert "not known" in spall("solve", ring)


def test_one_plane_at_a_corner_concludes_nothing(spall):
    assert_life(spall.json("solve", cases.parallel(), "--method", "form"), "unknown")
    assert_life(spall.json("solve", cases.parallel(), "--method", "sorm"), "reached", 10.65, within=0.1)
    assert_life(spall.json("run", cases.parallel(), "--paths", 4e6), "reached", 10.65, within=0.1)


@slow
def test_a_curve_that_stops_short_or_leaps_concludes_nothing(spall):
    crack = job("crack-risk", "time.horizon=10", "crack.initial=1")
    assert_life(spall.json("solve", *crack), "unknown")
    assert_life(spall.json("run", *crack), "reached", 3.0, within=0.1)
    rare_loads = job("girder", "load.frequency=0.01", "load.frequency_growth=0")
    assert_life(spall.json("solve", *rare_loads, "--method", "interval-product"), "unknown")
    assert_life(spall.json("solve", *rare_loads), "holds")


def test_a_point_in_time_curve_is_only_a_lower_bound(spall):
    form = [cases.dip(), "--method", "form"]
    assert_life(spall.json("solve", *form, "--set", "target.pf=0.17"), "unknown")
    assert "lower bound" in spall("solve", *form, "--set", "target.pf=0.17")
    assert "at most" in spall("solve", *form, "--set", "target.pf=0.05")


@pytest.mark.parametrize("method", ["form", "sorm", "fosm"])
def test_an_approximation_says_so_and_never_holds(spall, method):
    rp31 = margin("2 - x2 + 256 * x1^4", 1, "target.pf = 0.1", x1=cases.STANDARD, x2=cases.STANDARD)
    result = spall.json("solve", rp31, "--method", method)
    assert (result["error"], result["error_estimate"], result["approximate"]) == ([None], None, True)
    assert_life(result, "unknown")
    assert "approximation" in spall("solve", rp31, "--method", method)


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize(("text", "beta"), [("x - 41", -40), ("300 - x", 299)])
def test_a_far_design_point_is_found(spall, method, text, beta):
    result = spall.json("solve", margin(text, x=law("normal", mean=1, sd=1)), "--method", method)
    assert (result["beta"], result["pf"]) == ([pytest.approx(beta)], [float(beta < 0)])


def test_no_failures_in_a_few_paths_say_nothing_of_a_small_target(spall):
    strong = job("girder", "resistance.initial.mean=13500")
    few = spall.json("run", *strong, "--set", "target.pf=1e-7", "--paths", 1000)
    assert few["failures"][-1] == 0
    assert_life(few, "unknown")
    assert (few["service_life_lower"], few["service_life_upper"]) == (0, None)
    assert_life(spall.json("run", *strong, "--set", "target.pf=0.01", "--paths", 1000), "holds")
    assert_life(
        spall.json("run", *strong, "--set", "target.pf=1e-7", "--method", "importance", "--paths", 1e5),
        "holds",
    )
    assert_life(
        spall.json("run", *strong, "--set", "target.pf=1e-7", "--method", "importance", "--paths", 5),
        "unknown",
    )
    # Nor does the first failure say when so small a target was passed.
    assert_life(spall.json("run", *job("girder", "target.pf=1e-7"), "--paths", 300), "unknown")


def test_the_interval_of_a_simulated_life_covers_the_true_one(spall):
    curves = reference("girder-curves")
    truth = np.interp(stats.norm.sf(3.1), curves["girder"], curves["time"])
    runs = spall.json("sweep", *job("girder"), "--paths", 1e5, "--vary", "simulation.seed=1:100:1")["cases"]
    covered = sum(run["service_life_lower"] <= truth <= run["service_life_upper"] for run in runs)
    assert covered >= stats.binom.ppf(1e-4, 100, 0.95)
    assert np.median([run["service_life_upper"] - run["service_life_lower"] for run in runs]) < truth / 2


@pytest.mark.parametrize(
    ("text", "truth"), [("4.01 - t/10 + 0*x", 40.1), ("x + 1 - sqrt(t)", 1), ("x + 9 - (t/10)^2", 30.001)]
)
def test_the_interval_allows_for_a_coarse_step(spall, text, truth):
    run = spall.json(
        "run", margin(text, 50, "time.step = 12.5\ntarget.pf = 0.5", x=cases.STANDARD), "--paths", 1e5
    )
    assert run["service_life_lower"] <= truth <= run["service_life_upper"]
    assert "shorter time.step" in spall("show", "results/job.h5")


def test_what_weights_cannot_resolve_is_marked(spall):
    run = spall.json(
        "run", margin("16 - t - s", 12, s=cases.STANDARD), "--method", "importance", "-o", "out.h5"
    )
    truth = stats.norm.sf(16 - np.array(run["time"]))
    lost = truth < run["unresolved_below"]
    assert lost[0] and not lost[-1] and "resolve" in spall.stderr
    assert np.all(np.array(run["pf"])[lost] == 0) and np.all(np.array(run["upper"])[lost] >= truth[lost])
    assert np.all(np.array(run["std_error"]) > 0)
    assert spall.json("verify", "out.h5")["consistent"]


def random_job(random):
    kind = random.choice(["girder", "chloride", "gamma-gamma"])
    if kind == "girder":
        return job(kind, f"resistance.initial={random.uniform(3500, 6000)}", "time.horizon=24")
    if kind == "chloride":
        cover = law("normal", mean=random.uniform(10, 60), sd=random.uniform(3, 12))
        return job(kind, f"chloride.cover_mm={cover}", "chloride.surface=3.5", "time.horizon=24")
    return job(kind, f"propagation.until={random.uniform(300, 1200)}", "time.horizon=72")


@pytest.mark.parametrize("seed", range(12))
def test_a_life_moves_with_the_step_by_no_more_than_a_step(spall, seed):
    random = np.random.default_rng(seed)
    question = [*random_job(random), "--set", f"target.pf={10 ** random.uniform(-3, -0.5)}"]
    for command in (["solve"], ["run", "--paths", 2e5]):
        fine, *others = (
            spall.json(*command, *question, "--set", f"time.step={step}") for step in (0.5, 3, 12)
        )
        for step, coarse in zip((3, 12), others, strict=True):
            assert coarse["service_life_status"] == fine["service_life_status"]
            assert abs((coarse["service_life"] or 0) - (fine["service_life"] or 0)) <= step


def test_a_life_agrees_with_its_closed_form(spall):
    result = spall.json(
        "run", margin("4 - t/10 - x", 30, "time.step = 0.5\ntarget.beta = 2", x=cases.STANDARD)
    )
    std_error = (result["service_life_upper"] - result["service_life_lower"]) / (2 * 1.96)
    assert_life(result, "reached", 20, within=4.5 * std_error)
