import numpy as np
import pytest
from scipy import integrate, stats
from support import assert_sampled, at, job, law, reference, slow

TRUTH = reference("two-stage")
KINDS = [("weibull-gamma", "weibull_gamma"), ("gamma-gamma", "gamma_gamma")]


@pytest.mark.parametrize(("name", "column"), KINDS)
def test_reference_curves_at_any_step(spall, name, column):
    assert at(spall.json("solve", *job(name)), TRUTH["time"]) == pytest.approx(TRUTH[column], rel=1e-5, abs=0)
    for step in (5, 0.25):
        run = spall.json("run", *job(name, f"time.step={step}"), "--paths", 1e6)
        assert_sampled(run, TRUTH["time"], TRUTH[column])


@slow
@pytest.mark.parametrize(("name", "column"), KINDS)
def test_a_hundred_million_paths(spall, name, column):
    assert_sampled(spall.json("run", *job(name), "--paths", 1e8), TRUTH["time"], TRUTH[column])


def first_stage(spall, name, area):
    return spall.json("solve", *job(name, f"conditions.crack_area={area}", "time.horizon=1"))["stages"][0]


def test_the_tables_of_the_thesis(spall):
    stages = [first_stage(spall, "gamma-gamma", area) for area in (5.5e-6, 0.0055, 0.011, 0.0175, 0.035)]
    assert [stage["mean_rate"] for stage in stages] == pytest.approx(
        [9.17, 9.56, 9.98, 10.49, 12.00], abs=0.01
    )
    # Its factors are ratios of rates; those of true mean times are up to 0.003 lower.
    for stage, printed in zip(stages[1:], [1.071, 1.118, 1.175, 1.345], strict=True):
        assert -0.0035 < stage["acceleration_factor"] - printed < 0.0005
    latencies = [
        first_stage(spall, "weibull-gamma", area)["mean_duration"]
        for area in (5.5e-5, 0.0055, 0.011, 0.0175, 0.035)
    ]
    assert latencies == pytest.approx([15.19, 12.23, 11.84, 11.58, 11.21], abs=0.01)


def test_the_total_factor_is_the_ratio_of_mean_lives(spall):
    lives = []
    for conditions in ("{crack_area=0.035, chloride=0.15}", "{crack_area=5.5e-6, chloride=0.01}"):
        solved = spall.json("solve", *job("gamma-gamma", f"conditions={conditions}", "time.horizon=120"))
        lives.append(120.5 - sum(solved["pf"]))
        assert solved["mean_life"] == pytest.approx(lives[-1], rel=1e-5)
    stressed = spall.json("solve", *job("gamma-gamma", "conditions={crack_area=0.035, chloride=0.15}"))
    assert stressed["acceleration_factor"] == pytest.approx(lives[1] / lives[0], rel=1e-5)
    assert stressed["test_time_saved"] == pytest.approx(1 - lives[0] / lives[1], rel=1e-3)


def one_stage(stage, *more):
    return job(
        "gamma-general",
        "conditions={a=2, heat=310}",
        "time={horizon=40, step=4}",
        f"propagation={{{stage}}}",
        *more,
    )


TIMES = np.arange(4, 41, 4.0)
EFFECTS = """effects=[{on='shape', of='heat', form='arrhenius', reference=293, coefficient=2000},
  {on='scale', of='a * log(heat)', form='exponential', reference=10, coefficient=0.1},
  {on='exponent', of='a', form='power', reference=1, coefficient=0.2}]""".replace("\n", "")
SHAPE = 0.5 * np.exp(2000 * (1 / 293 - 1 / 310)) * TIMES ** (2**0.2)


def with_random_level(time):
    above = integrate.quad(
        lambda level: stats.gamma.sf(level, 0.5 * time) * stats.norm.pdf(level, 10, 5), 0, 60
    )[0]
    return stats.norm.cdf(0, 10, 5) + above


@pytest.mark.parametrize(
    ("arguments", "truth"),
    [
        (one_stage("until=0.01, shape=0.005, scale=2"), stats.gamma.sf(0.01, 0.005 * TIMES, scale=2)),
        (one_stage("until=2.001e5, shape=1e4, rate=1"), stats.gamma.sf(2.001e5, 1e4 * TIMES)),
        (
            one_stage(f"until=30, shape=0.5, rate=1, {EFFECTS}"),
            stats.gamma.sf(30, SHAPE, scale=np.exp(0.1 * (2 * np.log(310) - 10))),
        ),
        (
            one_stage(f"until={law('normal', mean=10, sd=5)}, shape=0.5, rate=1"),
            [with_random_level(time) for time in TIMES],
        ),
        (
            one_stage("until=30, shape=0.1, rate=1, exponent=1.4", "start={level=12, age=25}"),
            stats.gamma.sf(18, 0.1 * ((TIMES + 25) ** 1.4 - 25**1.4)),
        ),
    ],
    ids=["tiny shape", "huge shape", "effects", "random level", "remaining life"],
)
def test_one_stage_has_a_closed_form(spall, arguments, truth):
    assert spall.json("solve", *arguments)["pf"] == pytest.approx(truth, rel=1e-5, abs=1e-20)
    assert_sampled(spall.json("run", *arguments, "--paths", 2e6), TIMES, truth, accuracy=5e-5)


def test_a_start_in_the_second_stage_skips_the_first(spall):
    solved = spall.json("solve", *job("weibull-gamma", "start.level=900"))
    assert solved["pf"] == pytest.approx(
        stats.gamma.sf(271 * 0.12, 2.814 * np.array(solved["time"])), rel=1e-6
    )


def test_mistakes_in_a_job(spall):
    spall.refuses(
        "run", *job("gamma-gamma", "initiation.effects.0.of=crack_are"), saying="did you mean 'crack_area'?"
    )
    spall.refuses("run", *job("weibull-gamma", "conditions.chloride=0"), saying="power form")
    spall.refuses("run", *job("gamma-gamma", "propagation.until=100"), saying="above initiation.until")
