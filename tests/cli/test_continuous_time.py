"""First passage of a formula in continuous time, against closed forms, quadrature and benchmarks."""

import h5py
import numpy as np
import pytest
from margins import ANSWERS, BENCHMARKS, margin
from scipy import integrate, linalg, stats
from support import ROOT, SANITIZED, assert_sampled, assert_weighted, job, law, reference, sets, slow, write

STANDARD = law("normal", mean=0, sd=1)
both_methods = pytest.mark.parametrize("method", ["screened", "direct"])


def processes(**tables):
    return "[processes]\n" + "\n".join(f"{name} = {table}" for name, table in tables.items())


def process(kind, **keys):
    return "{" + ", ".join([f'process="{kind}"', *(f"{k}={v}" for k, v in keys.items())]) + "}"


def gaussian(time, smooth=False, sd=1):
    kind = '"squared-exponential"' if smooth else '"exponential"'
    return process("gaussian", mean=0, sd=sd, correlation_time=time, correlation=kind)


def curve(spall, path, method, paths=1e5, *settings):
    run = spall.json(
        "run", path, "--method", method, "--paths", paths / (10 if SANITIZED else 1), *sets(*settings)
    )
    assert run["curve_kind"] == "first-passage" and not run["warnings"]
    return run, np.array(run["time"])


def wiener_passage(times, level, drift, sd):
    """The inverse Gaussian law."""
    root = sd * np.sqrt(times)
    mirrored = np.exp(2 * drift * level / sd**2) * stats.norm.sf((level + drift * times) / root)
    return stats.norm.sf((level - drift * times) / root) + mirrored


@slow
@pytest.mark.parametrize("name", [name for name, row in ANSWERS.items() if float(row["pf"]) > 1e-5])
def test_the_benchmarks(spall, name):
    truth = float(ANSWERS[name]["pf"])
    paths = 2e4 if name == "beam-smooth-day" else int(np.clip(2000 / truth, 1e5, 2e7))
    run = spall.json("run", BENCHMARKS / f"{name}.toml", "--paths", paths)
    assert_sampled(run, run["time"][-1:], [truth], accuracy=float(ANSWERS[name]["relative_doubt"]))
    assert not run["warnings"]


@slow
def test_the_girder_as_a_formula(spall):
    truth = reference("girder-curves")
    for method, paths in (("screened", 1e8), ("direct", 5e5)):
        run = spall.json("run", *job("girder-formula"), "--method", method, "--paths", paths)
        assert_sampled(run, truth["time"], truth["girder"], accuracy=2e-4)


@pytest.mark.parametrize("step", [0.07, 3, 100])
def test_a_moving_barrier_at_any_step(spall, step):
    path = margin("3 - 0.1 * t - W", 10, processes(W=process("wiener", sd=0.7, drift=0.05)))
    run, times = curve(spall, path, "screened", 1e5, f"time.step={step}")
    assert_sampled(run, times, wiener_passage(times, 3, 0.15, 0.7), accuracy=2e-3)


def test_two_wiener_processes_add_their_variances(spall):
    path = margin(
        "exp(2) - exp(V - W)", 4, processes(V=process("wiener", sd=0.6), W=process("wiener", sd=0.8))
    )
    run, times = curve(spall, path, "direct")
    assert_sampled(run, times, wiener_passage(times, 2, 0, 1), accuracy=2e-3)


@pytest.mark.parametrize("text", ["1 - exp(W - t - 1)", "if(W < 1 + t, 1, -1)"])
def test_a_steep_barrier_that_is_met_early_in_a_long_life(spall, text):
    run, times = curve(
        spall, margin(text, 1e4, processes(W=process("wiener", sd=1))), "screened", 5e4, "time.step=1e4"
    )
    assert_sampled(run, times, [np.exp(-2)], accuracy=5e-3)


def test_a_path_cannot_step_over_a_thin_failure(spall):
    path = margin("abs(W - 1) - 0.001", 1, processes(W=process("wiener", sd=1)))
    run, times = curve(spall, path, "screened", 2e4, "time.step=0.25")
    assert_sampled(run, times, wiener_passage(times, 0.999, 0, 1), accuracy=2e-3)


@pytest.mark.parametrize("unit", [1e-25, 1e25])
def test_a_wiener_process_in_any_unit(spall, unit):
    run, times = curve(
        spall, margin(f"{2 * unit} - W", 1, processes(W=process("wiener", sd=unit))), "direct", 2e4
    )
    assert_sampled(run, times, wiener_passage(times, 2, 0, 1), accuracy=2e-3)


def test_rare_low_values_are_drawn_and_screened_too(spall):
    tables = processes(P=process("pulses", frequency=1e7, intensity=STANDARD))
    run, times = curve(spall, margin("6 + P", 5, tables), "screened")
    assert_sampled(run, times, -np.expm1(-1e7 * stats.norm.sf(6) * times))
    tables = processes(R=process("sustained", frequency=1e5, intensity=law("weibull", shape=4, scale=100)))
    run, times = curve(spall, margin("R - 1", 5, tables), "screened", 1e6)
    assert_sampled(run, times, -np.expm1(-1e5 * 1e-8 * times), accuracy=1e-3)


def test_two_barriers_written_as_a_jump(spall):
    run, times = curve(
        spall, margin("if(abs(W) < 2, 1, -1)", 4, processes(W=process("wiener", sd=1))), "screened"
    )
    odd = np.arange(1, 40, 2)[:, None]
    inside = (4 / np.pi * (-1.0) ** (odd // 2) / odd * np.exp(-((odd * np.pi / 4) ** 2) * times / 2)).sum(0)
    assert_sampled(run, times, 1 - inside, accuracy=2e-3)


def test_an_exponentially_correlated_process_reaches_its_mean(spall):
    """Its chance of staying on one side is asin(correlation)/pi."""
    run, times = curve(spall, margin("S", 4, processes(S=gaussian(2))), "screened")
    assert_sampled(run, times, 1 - np.arcsin(np.exp(-times / 2)) / np.pi, accuracy=2e-3)


@both_methods
def test_smooth_processes_cross_at_the_rate_of_rice(spall, method):
    """At so high a level the crossings come one by one, to 1 %."""
    path = margin("3.6 - A - B", 6, processes(A=gaussian(0.5, True, 0.6), B=gaussian(1.3, True, 0.8)))
    run, times = curve(spall, path, method, 4e5)
    rate = np.sqrt(2 * (0.6 / 0.5) ** 2 + 2 * (0.8 / 1.3) ** 2) / (2 * np.pi) * np.exp(-(3.6**2) / 2)
    assert_sampled(run, times, -np.expm1(-rate * times) + stats.norm.sf(3.6), accuracy=0.01)


@both_methods
def test_a_sustained_load_against_a_falling_resistance(spall, method):
    path = margin("3 - t / 4 - Q", 6, processes(Q=process("sustained", frequency=1.5, intensity=STANDARD)))
    run, times = curve(spall, path, method)
    # A value is safe if it is so when it ends: at each arrival, and at the time in question.
    grid = np.linspace(0, 6, 3001)
    safe = stats.norm.cdf(3 - grid / 4)
    standing = safe * np.exp(1.5 * (integrate.cumulative_trapezoid(safe, grid, initial=0) - grid))
    assert_sampled(run, times, 1 - np.interp(times, grid, standing))


@both_methods
def test_a_sustained_value_fails_when_it_is_low_too(spall, method):
    path = margin("2.5 - abs(Q)", 5, processes(Q=process("sustained", frequency=4, intensity=STANDARD)))
    run, times = curve(spall, path, method)
    beyond = 2 * stats.norm.sf(2.5)
    assert_sampled(run, times, 1 - (1 - beyond) * np.exp(-4 * beyond * times))


@both_methods
def test_pulses_on_a_sustained_load(spall, method):
    """With two levels of the sustained load, the life is that of a Markov chain."""
    tables = processes(
        Q=process("sustained", frequency=0.8, intensity=law("empirical", values=[0, 0, 0, 1])),
        P=process("pulses", frequency=30, intensity=STANDARD),
    )
    run, times = curve(spall, margin("3.2 - Q - P", 5, tables), method)
    shares = np.array([0.75, 0.25])
    rates = 0.8 * (shares - np.eye(2)) - np.diag(30 * stats.norm.sf([3.2, 2.2]))
    assert_sampled(run, times, [1 - (shares @ linalg.expm(rates * time)).sum() for time in times])


@both_methods
def test_a_gamma_process_outruns_a_rising_line(spall, method):
    """By the ballot theorem, it stays under the line c t with the chance E[max(1 - G(T)/(c T), 0)]."""
    path = margin("1e-7 + 2 * t - G", 4, processes(G=process("gamma", shape=1.5, scale=0.5)))
    run, times = curve(spall, path, method)
    under = stats.gamma.cdf(4 * times, 1.5 * times) - 0.375 * stats.gamma.cdf(4 * times, 1.5 * times + 1)
    assert_sampled(run, times, 1 - under)


@both_methods
def test_a_gamma_process_with_a_power_of_time(spall, method):
    path = margin("3 - G", 4, processes(G=process("gamma", shape=0.7, scale=0.8, exponent=1.4)))
    run, times = curve(spall, path, method)
    assert_sampled(run, times, stats.gamma.sf(3 / 0.8, 0.7 * times**1.4))


def test_a_hundred_million_pulses_in_a_life(spall):
    tables = processes(
        P=process("pulses", frequency=2e7, intensity_growth=0.01, intensity=law("exponential", mean=1))
    )
    run, times = curve(spall, margin("20 - P", 5, tables), "screened")
    hazard = [integrate.quad(lambda t: 2e7 * np.exp(-20 / (1 + 0.01 * t)), 0, time)[0] for time in times]
    assert_sampled(run, times, -np.expm1(-np.array(hazard)))


def test_a_dip_of_a_moment_is_found(spall):
    path = margin("a + 5 - 3 * exp(-((t - 2.3456) / 1e-4)^2)", 4, a=STANDARD)
    run, times = curve(spall, path, "screened")
    assert_sampled(run, times, stats.norm.sf([5, 5, 2, 2]))
    assert_weighted(spall.json("run", path, "--method", "importance"), stats.norm.sf([5, 5, 2, 2]))


@pytest.mark.parametrize("step", [0.1, 0.7, 0.35, 7])
def test_a_failure_on_a_step_belongs_to_it(spall, step):
    for text, fails_at_seven in (("7 - t", True), ("if(t > 7, -1, 1)", False)):
        run, times = curve(spall, margin(text, 14), "screened", 100, f"time.step={step}")
        assert run["pf"] == list(map(float, times >= 7 if fails_at_seven else times > 7))


def test_a_nan_after_the_failure_is_not_counted(spall):
    run, _ = curve(spall, margin("sqrt(5 - t) - 1", 10), "screened", 100, "time.step=10")
    assert run["pf"] == [1] and "nan_margin_paths" not in run


@pytest.mark.parametrize(
    "text",
    [
        "1.9 + cos(3 * G) * sin(P + t) - abs(P) / 2 - a * sin(2 * t) / 4",
        "2.2 + sin(S + t) - (Q - 0.3)^2 / 4 - if(P > E, P * G, E^2) / 4 + tanh(a * W) / 2",
    ],
)
def test_screened_agrees_with_direct_where_nothing_is_monotone(spall, text):
    tables = processes(
        G=process("gamma", shape=1, scale=0.3),
        P=process("pulses", frequency=2, frequency_growth=0.4, intensity=STANDARD),
        E=process("pulses", frequency=1, frequency_growth=-0.2, intensity=law("gumbel", mean=1, sd=0.5)),
        Q=process("sustained", frequency=1, intensity=STANDARD),
        S=gaussian(1, True),
        W=process("wiener", sd=0.3),
    )
    path = margin(text, 4, tables, a=STANDARD)
    direct, times = curve(spall, path, "direct")
    screened, _ = curve(spall, path, "screened", 1e5, "simulation.seed=2")
    assert 0.05 < direct["pf"][-1] < 0.6
    assert_sampled(screened, times, direct["pf"], truth_paths=direct["paths"])


def test_screening_is_the_default_where_it_pays(spall):
    assert spall.json("run", *job("concrete-beam"), "--paths", 1000)["method"] == "screened"
    tables = processes(P=process("pulses", frequency=20, intensity=law("exponential", mean=1)))
    run = spall.json("run", margin("8 - 100 * P + 99 * P", 5, tables), "--paths", 2e4)
    assert run["method"] == "direct" and "would not pay" in spall.stderr
    assert_sampled(run, run["time"], -np.expm1(-20 * np.exp(-8) * np.array(run["time"])))


def test_bounds_that_stay_in_doubt_are_reported(spall):
    run = spall.json("run", margin("1 + 1e6 * (sin(t)^2 + cos(t)^2 - 1)", 50), "--paths", 64)
    assert run["pf"][-1] == 0 and run["unsettled_paths"] == 64 and run["upper"][-1] == run["time_bias"] == 1
    assert "may be too low" in run["warnings"][0]


def test_a_margin_that_only_touches_zero_is_reported(spall):
    run = spall.json("run", margin("abs(t^2 - a)", 10, a=law("uniform", min=1, max=50)), "--paths", 1000)
    assert run["failures"][-1] + run["unsettled_paths"] == 1000 and "only touches 0" in run["warnings"][0]


def test_loads_that_take_turns_raise_no_doubt(spall):
    run, times = curve(spall, margin("2 - a * (t < 2.5) - a * (t >= 2.5)", 4, a=STANDARD), "screened")
    assert_sampled(run, times, [stats.norm.sf(2)] * 4)


def test_a_window_that_single_precision_closes_is_reported(spall):
    spall("run", margin("1 - 2 * (t > 40.3) * (t < 40.3 + 1e-6)", 50), "--paths", 10)
    assert "one number in single precision" in spall.stderr


def test_importance_sampling_finds_what_peaks_between_the_steps(spall):
    path = margin("min(5 - a, 8 - b - 3.5 * sin(2 * pi * t))", 3, a=STANDARD, b=STANDARD)
    run = spall.json("run", path, "--method", "importance", "--paths", 1e5)
    assert_weighted(run, [stats.norm.sf(5) + stats.norm.sf(4.5)] * 3)
    assert run["std_error"][-1] < 0.03 * run["pf"][-1]


def test_a_process_too_quick_to_follow_is_reported_with_its_bias(spall):
    run = spall.json("run", margin("4.5 - S", 10, processes(S=gaussian(1e-6, True))), "--paths", 1e6)
    assert run["curve_kind"] == "first-passage-at-steps" and "out of reach" in run["warnings"][0]
    assert run["pf"][-1] < 1e-4 and run["time_bias"] > 0.99


@both_methods
def test_samples_are_the_paths_that_were_counted(spall, method):
    tables = processes(W=process("wiener", sd=1), S=gaussian(2, True, 1e-3))
    run = spall.json(
        "run", margin("2 - W - S", 4, tables), "--method", method, "--paths", 3000, "--trajectories", 3000
    )
    with h5py.File("results/job.h5") as file:
        lives = file["simulation/samples/failure_times"][:]
        margins = file["simulation/samples/trajectories/margin"][:]
    assert [(lives <= time).sum() for time in run["time"]] == run["failures"]
    assert np.array_equal(margins <= 0, lives[: len(margins), None] <= np.arange(5))
    within = wiener_passage(lives[lives <= 4], 2, 0, 1) / wiener_passage(4, 2, 0, 1)
    assert stats.kstest(within, "uniform").pvalue > 1e-4
    assert stats.kstest(margins[:, 1] - 2, "norm").pvalue > 1e-4


def test_the_new_processes_on_the_grid(spall):
    grid = sets("simulation.checks=grid")
    run = spall.json("run", margin("1.5 - W", 2, processes(W=process("wiener", sd=1, drift=0.2))), *grid)
    inside = stats.multivariate_normal([0.2, 0.4], [[1, 1], [1, 2]]).cdf([1.5, 1.5])
    assert_sampled(run, [1, 2], [stats.norm.sf(1.3), 1 - inside], accuracy=1e-4)
    run = spall.json(
        "run", margin("1 - Q", 2, processes(Q=process("sustained", frequency=1, intensity=STANDARD))), *grid
    )
    stays = 1 + np.expm1(-1) * stats.norm.sf(1)
    assert_sampled(run, [1, 2], 1 - stats.norm.cdf(1) * stays ** np.array([1, 2]))
    spall.refuses("run", "job.toml", *grid, "--method", "screened", saying="simulation.checks is 'grid'")


def test_a_run_from_before_continuous_time_goes_on_under_its_own_rule(spall):
    """The counts are those of the program that stored the shard."""
    stored = ROOT / "tests" / "store" / "format-2-formula-shard.h5"
    with h5py.File(stored) as file:
        write("job.toml", file["job"][()])
    spall("run", "job.toml", "--shard", "1/2", "-o", "new.h5")
    spall.refuses("merge", stored, "new.h5", "-o", "whole.h5", saying="differ in simulation.checks")
    spall("run", write("shown.toml", spall("show", stored, "--job")), "--shard", "1/2", "-o", "grid.h5")
    assert spall.json("merge", stored, "grid.h5", "-o", "whole.h5")["failures"] == [74, 135, 238]
    longer = spall.json("resume", "whole.h5", "--paths", 3000)
    assert (longer["failures"], longer["curve_kind"]) == ([110, 203, 363], "first-passage-at-steps")
