import numpy as np
import pytest
from scipy import integrate, stats
from support import assert_sampled, at, job, law, reference, slow

CURVES, CASES = reference("girder-curves"), reference("girder-cases")
CHANGES = {
    "girder": [],
    "scale_0.1": ["degradation.scale=0.1"],
    "intensity_growth_0.03": ["load.intensity_growth=0.03"],
    "scale_0.1_nonmonotonic": ["degradation.scale=0.1", "degradation.process=gamma-nonmonotonic"],
}
KEYS = ["degradation.scale", "degradation.mean_loss", "load.intensity_growth", "load.frequency_growth"]


def case(index, *more):
    settings = [f"{key}={CASES[key.split('.')[1]][index]}" for key in KEYS]
    return job("girder", "resistance.initial=5800", *settings, *more)


@pytest.mark.parametrize(
    "column", [pytest.param(name, marks=() if "scale" in name else slow) for name in CHANGES]
)
def test_reference_curves(spall, column):
    arguments = job("girder", *CHANGES[column])
    assert spall.json("solve", *arguments)["pf"] == pytest.approx(CURVES[column], rel=2e-4)
    for method, paths in (("direct", 2e5), ("screened", 2e6)):
        if method == "direct" or "nonmonotonic" not in column:
            run = spall.json("run", *arguments, "--method", method, "--paths", paths)
            assert_sampled(run, CURVES["time"], CURVES[column], accuracy=2e-4)


@slow
def test_a_billion_screened_paths(spall):
    run = spall.json("run", *job("girder"), "--paths", "1e9")
    assert_sampled(run, CURVES["time"], CURVES["girder"], accuracy=2e-4)


@slow
@pytest.mark.parametrize("index", range(30))
def test_the_thirty_cases(spall, index):
    product = spall.json("solve", *case(index), "--method", "interval-product")
    assert product["time"][-1] == pytest.approx(CASES["t_last"][index], abs=1e-4)
    assert product["pf"][-1] == pytest.approx(CASES["pf_interval_product"][index], rel=1e-3)
    for process, column, methods in (
        ("gamma", "pf_30_monotone", {"screened": 2e6, "direct": 2e5}),
        ("gamma-nonmonotonic", "pf_30_nonmonotonic", {"direct": 2e5}),
    ):
        arguments, truth = case(index, f"degradation.process={process}"), CASES[column][index]
        assert spall.json("solve", *arguments)["pf"][-1] == pytest.approx(truth, rel=1e-3)
        for method, paths in methods.items():
            run = spall.json("run", *arguments, "--method", method, "--paths", paths)
            assert_sampled(run, [30], [truth], accuracy=2e-4)


def test_screening_falls_back_and_says_so(spall):
    arguments = job("girder", "degradation.process=gamma-nonmonotonic")
    assert spall.json("run", *arguments, "--paths", 100)["method"] == "direct"
    assert "'screened' does not apply" in spall.stderr
    spall.refuses("run", *arguments, "--method", "screened", saying="does not apply")


@pytest.mark.parametrize(
    ("intensity", "frozen", "frequency", "growth"),
    [
        (law("gev", location=1800, scale=300, shape=0.4), stats.genextreme(-0.4, 1800, 300), 1, 0.01),
        (law("gev", location=3500, scale=300, shape=-0.5), stats.genextreme(0.5, 3500, 300), 1, 0),
        (law("gumbel", location=1200, scale=200), stats.gumbel_r(1200, 200), 1e5, 0),
        (law("normal", mean=4000, sd=500), stats.norm(4000, 500), 2, -0.03),
    ],
    ids=["heavy tail", "bounded tail", "1e5 loads a year", "falling loads"],
)
def test_a_deterministic_loss_has_a_closed_form(spall, intensity, frozen, frequency, growth):
    arguments = job(
        "girder",
        "resistance.initial=5500",
        "load.dead=400",
        f"load.intensity={intensity}",
        f"load.frequency={frequency}",
        f"load.intensity_growth={growth}",
        "load.frequency_growth=-0.02",
        "degradation={process='deterministic', mean_loss=0.001, amplification=2, exponent=1.5, onset=4.5}",
    )

    def hazard(t):
        margin = 5500 * (1 - 0.002 * max(t - 4.5, 0) ** 1.5) - 400
        return frequency * (1 - 0.02 * t) * frozen.sf(margin / (1 + growth * t))

    times = [5, 15, 25, 30]
    truth = [-np.expm1(-integrate.quad(hazard, 0, t, points=[4.5], limit=200)[0]) for t in times]
    assert at(spall.json("solve", *arguments), times) == pytest.approx(truth, rel=1e-3)
    assert_sampled(spall.json("run", *arguments, "--paths", 1e6), times, truth)
    if frequency < 10:
        assert_sampled(spall.json("run", *arguments, "--paths", 2e5, "--method", "direct"), times, truth)


def test_constant_traffic_fails_a_member_as_its_loss_passes_a_level(spall):
    arguments = job(
        "girder",
        "resistance.initial=5000",
        "load.intensity=4000",
        "load.frequency=1e5",
        "degradation.scale=0.05",
    )
    truth = stats.gamma.sf(0.2, 0.1 * CURVES["time"], scale=0.05)
    assert_sampled(spall.json("run", *arguments, "--paths", 5e4), CURVES["time"], truth, accuracy=1e-4)


HARD = {
    "losses past 100 %": ["degradation.mean_loss=0.05", "degradation.scale=0.05"],
    "negative margins, falling loads": [
        "load.dead=4500",
        "load.intensity_growth=-0.02",
        "degradation.exponent=0.5",
        "degradation.mean_loss=0.05",
    ],
    "almost no scatter": ["degradation.scale=1e-7"],
    "an onset that may be past": [
        "resistance.initial=4800",
        f"degradation.onset={law('normal', mean=5, sd=5)}",
    ],
    "a random onset and a power law": [
        "resistance.initial=4800",
        "degradation.exponent=1.3",
        f"degradation.onset={law('gamma', mean=8, sd=4)}",
    ],
    "a correlated dead load": [
        f"load.dead={law('lognormal', mean=900, cov=0.3)}",
        'correlation=[{between=["resistance.initial", "load.dead"], value=0.6}]',
    ],
    "a short last step": ["time.horizon=10.4", "time.step=3", "load.intensity_growth=0.05"],
    "many points": ["time.step=0.01", "resistance.initial=4500"],
}


@slow
@pytest.mark.parametrize("name", HARD)
def test_hard_jobs_agree_with_exact(spall, name):
    exact = spall.json("solve", *job("girder", *HARD[name]))
    assert exact["error"][-1] < 5e-3 * exact["pf"][-1]
    for method, paths in (("screened", 4e6), ("direct", 5e5)):
        run = spall.json("run", *job("girder", *HARD[name]), "--method", method, "--paths", paths)
        assert_sampled(run, exact["time"], exact["pf"], accuracy=np.array(exact["error"]) / exact["pf"])


@slow
def test_frequent_loads_by_every_load(spall):
    arguments = job(
        "girder",
        "load.frequency=1e5",
        "time={horizon=0.5, step=0.1}",
        "resistance.initial.mean=7000",
        "degradation.mean_loss=0.2",
    )
    exact = spall.json("solve", *arguments)
    for method, paths in (("screened", 1e6), ("direct", 4000)):
        run = spall.json("run", *arguments, "--method", method, "--paths", paths)
        assert_sampled(run, exact["time"], exact["pf"], accuracy=1e-3)


@pytest.mark.parametrize("method", ["direct", "screened"])
def test_certain_survival_and_certain_failure(spall, method):
    safe = spall.json("run", *job("girder", "load.frequency=0"), "--method", method, "--paths", 1000)
    assert safe["failures"] == [0] * 30
    assert safe["beta"] == [None] * 30
    assert safe["service_life"] is None
    assert safe["upper"][0] == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert spall.json("verify", "results/girder.h5")["consistent"]
    doomed = spall.json(
        "run",
        *job("girder", "load.frequency=100", "resistance.initial=10"),
        "--method",
        method,
        "--paths",
        1000,
    )
    assert doomed["pf"] == [1] * 30
    assert spall.json("verify", "results/girder.h5")["consistent"]


@slow
def test_from_chloride_to_collapse(spall):
    arguments = job("chloride-to-collapse", "resistance.initial.mean=6000")
    exact = spall.json("solve", *arguments)
    for method, paths in (("screened", 1e7), ("direct", 5e5)):
        run = spall.json("run", *arguments, "--method", method, "--paths", paths)
        assert_sampled(run, exact["time"], exact["pf"], accuracy=1e-3)


def test_a_constant_chloride_onset_is_that_time(spall):
    table = "chloride={cover_mm=40, surface=3, critical=1, diffusion_m2_s=2e-12}"
    onset = (0.04 / (2 * stats.norm.isf(1 / 6) / np.sqrt(2))) ** 2 / 2e-12 / (365 * 86400)
    by_chloride = spall.json(
        "solve", *job("girder", "resistance.initial=5000", table, "degradation.onset=chloride")
    )
    by_number = spall.json("solve", *job("girder", "resistance.initial=5000", f"degradation.onset={onset}"))
    assert by_chloride["pf"] == pytest.approx(by_number["pf"], rel=1e-6)


@slow
@pytest.mark.parametrize("tail", [{"degrees": 1}, {"degrees": 0.5, "min": -200}])
def test_exact_with_a_heavy_tail_of_onsets_in_the_past(spall, tail):
    onset = law("student", location=10, scale=2, **tail)
    spall("run", *job("girder", "degradation.mean_loss=0.02", f"degradation.onset={onset}"), "--paths", 1e6)
    (check,) = spall.json("verify", "results/girder.h5")["checks"]
    assert check["consistent"] and check["tolerance"] < 0.02
