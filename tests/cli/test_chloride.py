import numpy as np
import pytest
from scipy import special, stats
from support import assert_sampled, at, job, law, reference, slow

TRUTH = reference("chloride")
YEAR = 365 * 86400
CONSTANT = "chloride={cover_mm=40, surface=3, critical=1, diffusion_m2_s=5e-12, ageing=0.3}"


@pytest.mark.parametrize(
    ("arguments", "column"),
    [(job("chloride"), "chloride"), (job("chloride", "chloride.diffusion_law=integrated"), "integrated_law")],
)
def test_reference_curves(spall, arguments, column):
    assert at(spall.json("solve", *arguments), TRUTH["time"]) == pytest.approx(TRUTH[column], rel=1e-5)
    assert_sampled(spall.json("run", *arguments, "--paths", 4e6), TRUTH["time"], TRUTH[column])


@slow
def test_the_fib_model(spall):
    run = spall.json("run", *job("fib-splash"), "--paths", 4e7)
    assert_sampled(run, TRUTH["time"], TRUTH["fib_splash"], truth_paths=1e7)
    exact = spall.json("solve", *job("fib-splash"))
    assert exact["integration"] == "quasi-Monte Carlo"
    assert 0 < exact["error_estimate"] < 2e-3
    assert spall.json("verify", "results/fib-splash.h5")["consistent"]


def test_every_term_against_the_formula(spall):
    """With the cover alone random, pf is its distribution function at the critical depth."""
    terms = "convection_mm=6, initial=0.2, temperature_k=283, activation_k=4000, water_cement=0.4, reference_age_days=90"
    table = f"chloride={{cover_mm={law('lognormal', log_mean=3.5, log_sd=0.3)}, surface=3, critical=1, diffusion_m2_s=5e-12, {terms}}}"
    arguments = job("chloride", table, "time={horizon=600, step=60, unit='month'}")
    years = np.arange(5, 51, 5)
    diffusion = 5e-12 * np.exp(4000 * (1 / 293 - 1 / 283)) * (90 / 365 / years) ** 0.4
    depth = 6 + 2e3 * special.erfcinv(0.8 / 2.8) * np.sqrt(diffusion * years * YEAR)
    truth = stats.lognorm.cdf(depth, 0.3, scale=np.exp(3.5))
    for method in ("exact", "form"):
        assert spall.json("solve", *arguments, "--method", method)["pf"] == pytest.approx(truth, rel=1e-5)
    assert_sampled(spall.json("run", *arguments, "--paths", 1e6), 12 * years, truth)


@pytest.mark.parametrize(
    ("settings", "share"),
    [
        (["chloride.diffusion_m2_s=0", f"chloride.initial={law('uniform', min=0, max=4)}"], 0.75),
        (
            [
                "chloride.cover_mm=5",
                "chloride.convection_mm=6",
                f"chloride.surface={law('uniform', min=0, max=4)}",
            ],
            0.75,
        ),
        (
            ["chloride.diffusion_m2_s=0", f"chloride.cover_mm={law('normal', mean=10, sd=10)}"],
            stats.norm.cdf(-1),
        ),
        (["chloride.surface=0.5"], 0),
    ],
)
def test_paths_that_start_at_once_or_never(spall, settings, share):
    arguments = job("chloride", CONSTANT, "time.horizon=10", *settings)
    assert spall.json("solve", *arguments)["pf"] == pytest.approx([share] * 10, abs=1e-4)
    run = spall.json("run", *arguments, "--paths", 1e5)
    assert run["failures"][0] == run["failures"][-1]
    assert_sampled(run, [1], [share])
    assert_sampled(
        run, [1], spall.json("solve", *arguments, "--method", "phase-type", "--samples", 1e5)["pf"][:1]
    )


def test_implausible_units_and_ageing(spall):
    for setting, key in (
        ("chloride.cover_mm=0.03", "cover_mm"),
        ("chloride.diffusion_m2_s=12", "diffusion_m2_s"),
    ):
        spall("run", *job("chloride", setting), "--paths", 10)
        assert "warning" in spall.stderr and key in spall.stderr
    spall.refuses("run", *job("chloride", "chloride.ageing=1"), saying="must be below 1")
    spall.refuses("run", *job("chloride", "chloride.water_cement=0.5"), saying="not both")
    run = spall.json(
        "run", *job("chloride", f"chloride.ageing={law('uniform', min=0.2, max=1.2)}"), "--paths", 1e5
    )
    assert run["ageing_held_paths"] == pytest.approx(2e4, abs=4.5 * np.sqrt(1.6e4))
    assert f"{run['ageing_held_paths']} of 100000 paths" in spall.stderr
