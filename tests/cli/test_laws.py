"""The laws that inputs can have, against SciPy."""

import numpy as np
import pytest
from margins import margin
from scipy import stats
from support import assert_sampled, job, law, slow

LAWS = {
    "frechet": (law("frechet", shape=3, scale=2), stats.invweibull(3, scale=2)),
    "shifted frechet": (law("frechet", shape=5, scale=2, shift=-4), stats.invweibull(5, -4, 2)),
    "gumbel-min": (law("gumbel-min", location=10, scale=2), stats.gumbel_l(10, 2)),
    "rayleigh": (law("rayleigh", scale=3, shift=1), stats.rayleigh(1, 3)),
    "triangular": (law("triangular", min=-1, mode=0, max=3), stats.triang(0.25, -1, 4)),
    "falling triangular": (law("triangular", min=0, mode=0, max=3), stats.triang(0, 0, 3)),
    "rising triangular": (law("triangular", min=1, mode=3, max=3), stats.triang(1, 1, 2)),
    "log-uniform": (law("log-uniform", min=1e-3, max=50), stats.loguniform(1e-3, 50)),
    "student": (law("student", degrees=2.5, location=1, scale=2), stats.t(2.5, 1, 2)),
    "shifted lognormal": (law("lognormal", log_mean=0, log_sd=0.5, shift=7), stats.lognorm(0.5, 7)),
    "shifted weibull": (law("weibull", shape=1.5, scale=2, shift=-1), stats.weibull_min(1.5, -1, 2)),
    "shifted gamma": (law("gamma", mean=9, sd=2, shift=5), stats.gamma(4, 5)),
    "shifted exponential": (law("exponential", mean=5, shift=3), stats.expon(3, 2)),
}
SHARES = np.array([1e-3, 0.05, 0.3, 0.5, 0.7, 0.95, 0.999])


def staircase(levels, x):
    """A job whose curve is P(x <= level) for each level in turn."""
    steps = " + ".join(f"(t > {i}) * {rise!r}" for i, rise in enumerate(map(float, np.diff(levels)), 1))
    return margin(f"x - ({float(levels[0])!r} + {steps})", len(levels), x=x)


@pytest.mark.parametrize("name", LAWS)
def test_a_law_is_drawn_and_analysed_as_scipy_has_it(spall, name):
    text, truth = LAWS[name]
    stairs = staircase(truth.ppf(SHARES), text)
    run = spall.json("run", stairs, "--paths", 1e5)
    assert_sampled(run, run["time"], SHARES)
    assert spall.json("solve", stairs, "--method", "form")["pf"] == pytest.approx(SHARES, rel=1e-3)
    moments = spall.json("solve", margin("x", x=text), "--method", "fosm")["margin"][0]
    assert (moments["mean"], moments["sd"]) == pytest.approx((truth.mean(), truth.std()), rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        law("frechet", mean=5, sd=1),
        law("gumbel-min", mean=5, cov=0.2),
        law("lognormal", mean=5, cov=0.2, shift=3),
    ],
)
def test_moments_are_those_of_the_quantity(spall, text):
    moments = spall.json("solve", margin("x", x=text), "--method", "fosm")["margin"][0]
    assert (moments["mean"], moments["sd"]) == pytest.approx((5, 1), rel=1e-5)


def test_an_empirical_law_draws_its_values_alone(spall):
    listed = law("empirical", values=[4, 1, 2, 2, 7.5])
    run = spall.json("run", staircase([0.5, 1, 1.5, 2, 7, 7.5], listed), "--paths", 1e5)
    assert_sampled(run, run["time"], [0, 0.2, 0.2, 0.6, 0.8, 1], accuracy=0)
    moments = spall.json("solve", margin("x", x=listed))["margin"][0]
    assert (moments["mean"], moments["sd"]) == pytest.approx((3.3, np.std([4, 1, 2, 2, 7.5])))
    spall.refuses("solve", "job.toml", "--method", "form", saying="'variables.x' is empirical")


@slow
@pytest.mark.parametrize(
    "arguments",
    [
        job("chloride", f"chloride.cover_mm={law('empirical', values=[22, 31, 35, 48, 60])}"),
        job("chloride", f"chloride.cover_mm={law('triangular', min=20, mode=45, max=60)}"),
        job("girder", f"load.intensity={law('frechet', mean=2000, cov=0.2)}"),
        job("girder", f"resistance.initial={law('empirical', values=[3900, 4400, 6000])}"),
    ],
)
def test_other_models_take_them(spall, arguments):
    spall("run", *arguments, "--paths", 2e6, "-o", "run.h5")
    assert spall.json("verify", "run.h5")["consistent"]


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        (law("normal", mean=1, sd=1, shift=2), "is for laws that start at 0"),
        (law("lognormal", mean=1, sd=1, shift=2), "includes the shift"),
        (law("triangular", min=0, mode=2, max=1), "must lie between min"),
        (law("triangular", mean=1, sd=1), "given only by min, mode, max"),
        (law("log-uniform", min=0, max=1), "must be more than 0"),
        (law("student", degrees=0.1), "0.5 or more"),
        (law("empirical", values=[]), "from 1 to 100,000"),
        (law("empirical", values=[1, 2], min=1), "leave out the values"),
    ],
)
def test_a_bad_law_is_refused(spall, text, saying):
    spall.refuses("run", margin("x", x=text), saying=["job.toml:", "variables.x", saying])
