import numpy as np
import pytest
from scipy import optimize, stats
from support import assert_covers, assert_recovered, job, measured, slow, write, write_rows


def gamma_table(seed, units=20, readings=15, shape=2.0, rate=4.0, exponent=1.0, effect=0.0, step=None):
    """Uneven times; `heat` and `salt` differ between units, and only heat acts."""
    random, rows = np.random.default_rng(seed), []
    for unit in range(units):
        heat, salt = unit % 4, unit % 3
        times = np.concatenate([[0], np.cumsum(random.uniform(0.5, 1.5, readings))])
        rises = random.gamma(shape * np.diff(times**exponent), 1 / (rate * np.exp(effect * heat)))
        levels = np.concatenate([[0], np.cumsum(rises)])
        if step:
            levels = np.round(np.round(levels / step) * step, 6)
        rows += [(unit, heat, salt, time, level) for time, level in zip(times, levels, strict=True)]
    write_rows("data.csv", "unit,heat,salt,time,value", rows)
    return np.array(rows)


def test_the_lasers_from_data_to_service_life(spall):
    wishes = ["--job-out", "job.toml", "--failure-level", 10, "--horizon", 4000]
    fit = spall.json("fit", "gamma", measured("gaas-lasers.txt"), *wishes)
    assert fit["parameters"] == pytest.approx(
        {"shape": 0.0287535, "scale": 0.0708493, "rate": 1 / 0.0708493, "exponent": 1}, rel=1e-5
    )
    assert fit["log_likelihood"] == pytest.approx(69.6094, abs=1e-4)
    assert spall.json("solve", "job.toml")["pf"][-1] == pytest.approx(0.010619, abs=1e-6)


def test_the_terminal_and_virkler_cracks(spall):
    fit = spall.json("fit", "gamma", measured("terminal-cracks.csv"), "--origin", 0)
    assert [fit["parameters"]["shape"], fit["parameters"]["scale"], fit["log_likelihood"]] == pytest.approx(
        [20.0920, 0.0187139, 215.821], rel=1e-5
    )
    ranking = spall.json("fit", "gamma", measured("virkler-cracks.csv"), "--rank")["ranking"]
    assert [row["mean"] for row in ranking] == ["power law", "stationary"]


def test_effects_signs_ranking_and_groups(spall):
    gamma_table(1, units=60, exponent=1.3, effect=-0.3)
    effects = ["--effect", "heat", "--effect", "salt,on=shape"]
    fit = spall.json(
        "fit",
        "gamma",
        "data.csv",
        "--power-law",
        *effects,
        "--rank",
        "--job-out",
        "job.toml",
        "--failure-level",
        30,
        "--horizon",
        20,
        "--set",
        "conditions.heat=2",
    )
    assert_recovered(
        fit,
        {"shape": 2, "rate": 4, "exponent": 1.3, "effects.0.coefficient": -0.3, "effects.1.coefficient": 0},
    )
    assert fit["p_values"]["effects.0.coefficient"] < 1e-6 < fit["p_values"]["effects.1.coefficient"]
    assert fit["aic"] == pytest.approx(10 - 2 * fit["log_likelihood"])
    assert fit["kolmogorov_p_value"] > 0.01
    assert (len(fit["ranking"]), fit["ranking"][0]["mean"]) == (8, "power law")
    x = fit["parameters"]
    expected = stats.gamma.sf(
        30 * x["rate"] * np.exp(2 * x["effects.0.coefficient"]), x["shape"] * 14 ** x["exponent"]
    )
    assert np.interp(14, *(spall.json("solve", "job.toml")[key] for key in ("time", "pf"))) == pytest.approx(
        expected
    )

    held = spall.json("fit", "gamma", "data.csv", "--effect", "heat,sign=positive")
    assert held["parameters"]["effects.0.coefficient"] == 0
    assert "bound" in spall.stderr

    grouped = spall.json("fit", "gamma", "data.csv", "--power-law", "--group", "heat")
    slope = next(row for row in grouped["group_regression"] if row["parameter"] == "log rate: heat")
    line = stats.linregress(range(4), np.log([group["rate"] for group in grouped["groups"]]))
    assert [slope["estimate"], slope["std_error"], slope["p_value"]] == pytest.approx(
        [line.slope, line.stderr, line.pvalue]
    )


def test_zero_increments_are_censored_at_the_resolution(spall):
    rows = gamma_table(2, shape=0.7, rate=1, step=0.05)
    same_unit = np.diff(rows[:, 0]) == 0
    spans, rises = np.diff(rows[:, 3])[same_unit], np.diff(rows[:, 4])[same_unit]

    def cost(x):
        frozen = stats.gamma(x[0] * spans, scale=1 / x[1])
        return -np.where(rises == 0, frozen.logcdf(0.05), frozen.logpdf(np.maximum(rises, 1e-9))).sum()

    best = optimize.minimize(cost, [1, 1], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10})
    fit = spall.json("fit", "gamma", "data.csv")
    assert (fit["resolution"], fit["censored_increments"]) == (0.05, (rises == 0).sum())
    assert [fit["parameters"]["shape"], fit["parameters"]["rate"], fit["log_likelihood"]] == pytest.approx(
        [*best.x, -best.fun], rel=1e-5
    )


def test_coarse_rounding_is_noticed_and_can_be_allowed_for(spall):
    gamma_table(3, units=100, step=0.5)
    spall("fit", "gamma", "data.csv")
    assert "--rounded" in spall.stderr
    assert_recovered(spall.json("fit", "gamma", "data.csv", "--rounded"), {"shape": 2, "rate": 4})


def test_a_decrease_is_never_dropped_silently(spall):
    data = write("data.csv", "time,value\n0,0\n1,1.2\n2,1.1\n3,2.5\n4,3.1\n5,4.9\n")
    spall.refuses("fit", "gamma", data, saying=["line 4", "--decreases"])
    for treatment, count in (("envelope", 5), ("skip", 4)):
        assert spall.json("fit", "gamma", data, "--decreases", treatment)["observations"] == count
        assert "line 4" in spall.stderr


def test_data_that_cannot_be_fitted(spall):
    spall.refuses("fit", "gamma", write("one.csv", "unit,time,value\nA,1,2\n"), saying="too few")
    spall.refuses(
        "fit", "gamma", write_rows("flat.csv", "time,value", [(t, 3) for t in range(6)]), saying="constant"
    )
    spall.refuses(
        "fit",
        "gamma",
        write_rows("line.csv", "time,value", [(t, 2 * t) for t in range(6)]),
        saying="not identified",
    )
    gamma_table(4)
    spall.refuses(
        "fit", "gamma", "data.csv", "--effect", "heat", "--effect", "heat,on=scale", saying="collinear"
    )
    spall.refuses(
        "fit", "gamma", "data.csv", "--job-out", "job.toml", saying=["--failure-level", "--horizon"]
    )
    spall.refuses("fit", "gamma", "data.csv", "--job-out", "data.csv", saying="would be lost")


TWO_STAGES = {
    "gamma": ("gamma-gamma", {"initiation.shape": 5.651, "initiation.rate": 0.633}),
    "weibull": ("weibull-gamma", {"initiation.shape": 15.33, "initiation.scale": 17.18}),
}
SECOND_STAGE = {"propagation.shape": 2.814, "propagation.rate": 0.12}


def two_stage_table(spall, kind, units, horizon, seed=1):
    name, truth = TWO_STAGES[kind]
    settings = job(name, "initiation.effects=[]", f"time.horizon={horizon}")
    spall(
        "run",
        *settings,
        "--paths",
        units,
        "--seed",
        seed,
        "--trajectories",
        units,
        "--trajectories-csv",
        "paths.csv",
    )
    return truth | SECOND_STAGE


@pytest.mark.parametrize("kind", TWO_STAGES)
def test_two_stages_are_recovered_with_censored_units(spall, kind):
    truth = two_stage_table(spall, kind, 200, 18)
    fit = spall.json(
        "fit",
        "two-stage",
        "paths.csv",
        "--first-stage",
        kind,
        "--switch-level",
        160,
        "--job-out",
        "job.toml",
        "--failure-level",
        1171,
        "--horizon",
        75,
    )
    assert fit["censored_units"] > 10
    assert_recovered(fit, truth)
    assert spall.json("solve", "job.toml")["stages"][0]["process"] == kind
    spall.refuses("fit", "two-stage", "paths.csv", "--switch-level", 5000, saying="no unit reaches")


@slow
@pytest.mark.parametrize("kind", TWO_STAGES)
def test_the_switch_level_is_recovered(spall, kind):
    truth = two_stage_table(spall, kind, 60, 33)
    assert_recovered(
        spall.json("fit", "two-stage", "paths.csv", "--first-stage", kind), truth | {"initiation.until": 160}
    )


@slow
def test_gamma_intervals_cover(spall):
    fits = []
    for seed in range(200):
        gamma_table(seed, exponent=1.3, effect=-0.3)
        fits.append(spall.json("fit", "gamma", "data.csv", "--power-law", "--effect", "heat"))
    assert_covers(fits, {"shape": 2, "rate": 4, "exponent": 1.3, "effects.0.coefficient": -0.3})


@slow
@pytest.mark.parametrize("kind", TWO_STAGES)
def test_two_stage_intervals_cover(spall, kind):
    fits = []
    for seed in range(100):
        truth = two_stage_table(spall, kind, 40, 25, seed)
        fits.append(spall.json("fit", "two-stage", "paths.csv", "--first-stage", kind, "--switch-level", 160))
    assert_covers(fits, truth)
