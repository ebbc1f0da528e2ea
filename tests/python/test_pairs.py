"""Each model and method with each feature. A pair works, or is refused for the reason that is listed here."""

import numpy as np
import pytest

import spall

pytestmark = pytest.mark.filterwarnings("ignore::spall.SpallWarning")

SIMULATED = ["direct", "screened", "importance", "auto"]
SOLVED = ["exact", "interval-product", "phase-type", "fosm", "form", "sorm", "kriging"]
OF_MARGINS = "fosm form sorm kriging"


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


# An example, its settings, a key with a bracket about the target, and the methods that it has beside the usual.
JOBS = {
    "girder": (
        {"time.horizon": 6},
        "resistance.initial.mean",
        (2500, 7000),
        "screened exact interval-product",
    ),
    "deck": (
        {"time.step": 25, "time.horizon": 50},
        "chloride.cover_mm.mean",
        (30, 150),
        f"exact phase-type {OF_MARGINS}",
    ),
    "carbonation": (
        {"time.step": 50},
        "carbonation.cover_mm.mean",
        (25, 70),
        f"exact phase-type {OF_MARGINS}",
    ),
    "gamma-gamma": (
        {"time.step": 5, "time.horizon": 55},
        "propagation.until",
        (900, 1500),
        "exact phase-type",
    ),
    "crack-corrosion": (
        {"time.horizon": 1, "crack.initial": 2.5, "current.initial": 3, "crack.limit": normal(3, 0.1)},
        "crack.initial",
        (1, 2.9),
        "phase-type",
    ),
    "crack-risk": ({}, "crack.initial", (0, 2.99), "exact phase-type"),
    "crack-repair": (
        {"time.horizon": 50, "bar.loss_limit": normal(0.1, 0.01)},
        "bar.diameter_mm",
        (10, 40),
        "fosm",
    ),
    "girder-formula": ({"time.horizon": 6}, "variables.R.mean", (2500, 7000), "screened"),
    "shaft": ({}, "variables.x3.mean", (1200, 3000), f"screened {OF_MARGINS}"),
}
SURVIVAL = {"observation": [{"time": 1, "survived": True}]}


def job_of(name, more=None):
    return spall.example(
        name,
        JOBS[name][0] | {"target": {"pf": 0.1}, "cost": {"repair": 1, "discount_rate": 0.02}} | (more or {}),
    )


def has(name, method):
    if method == "importance":
        return name != "crack-risk"  # it has no random input to shift
    return method in ("direct", "auto", *JOBS[name][3].split())


def options_of(method):
    if method in SIMULATED:
        return {"method": method, "paths": 6000}
    return {"method": method, "max_evaluations": 40, "samples": 100}


def curve(job, method, **more):
    return (spall.run if method in SIMULATED else spall.solve)(job, **options_of(method), **more)


def pairs(methods, that_work=True):
    return [(name, method) for name in JOBS for method in methods if has(name, method) == that_work]


@pytest.mark.parametrize(("name", "method"), pairs(SIMULATED + SOLVED, that_work=False))
def test_a_method_that_a_model_lacks_is_refused_everywhere(name, method):
    _, key, bracket, _ = JOBS[name]
    for attempt in (
        lambda: curve(job_of(name), method),
        lambda: spall.sweep(job_of(name), vary={key: bracket}, method=method),
        lambda: spall.design(job_of(name), key, bracket, method=method),
    ):
        with pytest.raises(
            spall.InputError, match=f"'{method}' does not apply: .{{15}}|no method '{method}'"
        ):
            attempt()


@pytest.mark.parametrize(("name", "method"), pairs(SIMULATED + SOLVED))
def test_a_sweep_is_its_cases_and_resumes_and_both_are_stored_and_reported(name, method):
    _, key, bracket, _ = JOBS[name]
    alone = curve(job_of(name, {key: bracket[0]}), method, output="one.h5")
    assert spall.read("one.h5").to_dict() == alone.to_dict()
    spall.sweep(job_of(name), vary={key: bracket}, **options_of(method), max_seconds=1e-9, output="sweep.h5")
    swept = spall.resume("sweep.h5")
    assert swept.complete
    np.testing.assert_array_equal(swept.cases[0]["pf"], alone.pf)
    for file in ("one.h5", "sweep.h5"):
        assert "<svg" in spall.report(file, no_verify=True).document


@pytest.mark.parametrize(("name", "method"), pairs(SIMULATED + SOLVED))
def test_design(name, method):
    _, key, bracket, _ = JOBS[name]
    found = spall.design(job_of(name), key, bracket, **options_of(method))
    assert bracket[0] < found.value < bracket[1] and found.pf <= 0.1
    assert found.target_met == (method in ("exact", *SIMULATED)) == (not found.doubt)


@pytest.mark.parametrize("observed", [None, SURVIVAL], ids=["alone", "observed"])
@pytest.mark.parametrize(("name", "method"), pairs(SIMULATED))
def test_a_run_is_the_same_when_extended_or_merged(name, method, observed):
    job = job_of(name, observed)
    whole = curve(job, method)
    extended = spall.resume(spall.run(job, method=method, paths=2500), paths=6000)
    merged = spall.merge([curve(job, method, shard=(part, 2)) for part in (1, 0)])
    assert list(whole.pf) == list(extended.pf) == list(merged.pf)
    assert "<svg" in spall.report(merged, no_verify=True).document


@pytest.mark.parametrize(("name", "method"), pairs(SOLVED))
def test_a_solution_verifies_a_run_and_is_not_merged(name, method):
    options = options_of(method)
    assert spall.verify(curve(job_of(name), "direct"), **options).to_dict()["checks"][0]["method"] == method
    with pytest.raises(spall.InputError, match="an analytic solution"):
        spall.merge([curve(job_of(name), method)] * 2)


@pytest.mark.parametrize(("name", "method"), pairs(SOLVED))
def test_only_exact_takes_observations(name, method):
    job = job_of(name, SURVIVAL)
    if method == "exact" and not name.startswith("crack"):
        assert spall.verify(curve(job, "direct"), method=method).consistent
    else:
        with pytest.raises(spall.InputError, match="takes no observations"):
            curve(job, method)
