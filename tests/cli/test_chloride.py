import numpy as np
import pytest
from scipy import special, stats
from support import assert_sampled, at, job, law, measured, reference, slow, write, write_rows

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


def test_a_core_gives_back_its_profile_and_its_job_the_cores_age(spall):
    depths = np.array([2, 6, 12, 20, 30, 45])
    content = 3 * special.erfc(depths / 1e3 / (2 * np.sqrt(1e-12 * 11 * YEAR)))
    content[0] *= 0.6
    data = write_rows("core.csv", "Depth (cm),Chloride (%)", zip(depths / 10, content, strict=True))
    wishes = ["--failure-level", 1, "--horizon", 50, "--set", "chloride.ageing=0.4", "--job-out", "job.toml"]
    spall.refuses("fit", "chloride", data, "--age", 11, *wishes, saying="chloride.cover_mm")
    cover = 2e3 * special.erfcinv(1 / 3) * np.sqrt(1e-12 * 10.5 * YEAR * (11 / 10.5) ** 0.4)
    fit = spall.json(
        "fit", "chloride", data, "--age", 11, "--drop-surface", *wishes, "--set", f"chloride.cover_mm={cover}"
    )
    assert fit["parameters"] == pytest.approx({"surface": 3, "diffusion_m2_s": 1e-12}, rel=1e-5, abs=0)
    assert spall.json("solve", "job.toml")["pf"][9:11] == [0, 1]
    spall.refuses(
        "fit",
        "chloride",
        write("bare.csv", "depth,chloride\n1,3\n2,2\n3,1\n"),
        "--age",
        5,
        saying="--depth-unit",
    )


def test_cores_of_several_ages_are_brought_to_one(spall):
    rows = [
        (
            age,
            age,
            depth,
            3 * special.erfc(depth / 1e3 / (2 * np.sqrt(2e-12 * (10 / age) ** 0.4 * age * YEAR))),
        )
        for age in (5, 10, 30)
        for depth in (3, 10, 20, 35)
    ]
    fit = spall.json(
        "fit",
        "chloride",
        write_rows("cores.csv", "core,age,depth_mm,chloride", rows),
        "--job",
        *job("chloride"),
        "--job-out",
        "job.toml",
    )
    assert fit["reference_age_days"] == 3650
    assert fit["parameters"]["diffusion_m2_s"] == pytest.approx(2e-12, rel=1e-5, abs=0)
    assert fit["parameters"]["diffusion_m2_s.cov"] < 1e-4


def test_the_florida_cores(spall):
    data = measured("florida-chloride-profiles.csv")
    core = spall.json("fit", "chloride", data, "--where", "core=534")["parameters"]
    assert core["surface"] == pytest.approx(40.84, abs=0.005)
    assert core["diffusion_m2_s"] * 1e6 * YEAR == pytest.approx(4.890, abs=0.0005)
    cores = spall.json("fit", "chloride", data)["cores"]
    assert len(cores) == 148
    assert all((row["status"] == "fitted") == (row["surface"] is not None) for row in cores)
    assert sum(row["status"] == "fitted" for row in cores) > 130
