"""The curve given observations, against quadrature, closed forms and the other method."""

import numpy as np
import pytest
from observed import (
    DECK,
    GIRDER,
    INSPECTED,
    assert_agree,
    content,
    formula,
    given,
    indication,
    reading,
    stood,
)
from scipy import integrate, special, stats
from support import at, job, law, reference, slow, write


def assert_near(run, times, truth, accuracy=5e-4):
    assert np.all(
        np.abs(at(run, times) - truth) <= 4.5 * at(run, times, "std_error") + accuracy * np.array(truth)
    )


def assert_evidence(run, truth):
    assert abs(run["log_evidence"] - np.log(truth)) < 4.5 * run["evidence_cov"] + 1e-4


REFERENCES = [("deck", name, DECK[name]) for name in DECK] + [
    ("girder", name, GIRDER[name]) for name in GIRDER
]


@pytest.mark.parametrize(("example", "column", "observations"), REFERENCES)
def test_reference_curves_by_simulation(spall, example, column, observations):
    truth = reference(f"observed-{example}")
    run = spall.json("run", *job(example), *given(*observations), "--paths", 2e5)
    assert_near(run, truth["time"], truth[column])
    assert np.all(at(run, truth["time"], "std_error") <= 0.12 * truth[column])
    assert run["warnings"] == []


@slow
@pytest.mark.parametrize(("example", "column", "observations"), REFERENCES)
def test_reference_curves_by_exact(spall, example, column, observations):
    truth = reference(f"observed-{example}")
    short = job(example, f"time.horizon={truth['time'][-1]}", *["time.step=5"] * (example == "deck"))
    solved = spall.json("solve", *short, *given(*observations))
    assert np.allclose(at(solved, truth["time"]), truth[column], rtol=1e-3, atol=0)
    assert solved["prior_pf"] == spall.json("solve", *short)["pf"]


def test_a_reading_far_from_the_prior(spall):
    path = formula("5.2 - x", f"variables.x = {law('normal', mean=0, sd=1)}")
    run = spall.json("run", path, *given(reading("x", None, 5, 0.2)), "--paths", 1e5)
    after, error = run["updated_inputs"]["variables.x"], 4.5 * 0.2 / np.sqrt(run["effective_sample_size"])
    assert (after["mean"], after["sd"]) == pytest.approx((4.80769, 0.196116), abs=error)
    assert_evidence(run, 2.3578e-6)
    assert_near(run, [1], [stats.norm.sf(5.2, 4.80769, 0.196116)])
    assert run["effective_sample_size"] > 3e4


def test_a_rare_failure_given_a_reading(spall):
    path = formula("R - 2", f"variables.R = {law('weibull', shape=3, scale=10)}")
    run = spall.json("run", path, *given(reading("R", None, 6, 1)), "--paths", 1e5)
    assert_near(run, [1], [3.538e-6])
    assert run["std_error"][0] < 0.03 * run["pf"][0]


def test_a_reading_with_two_explanations(spall):
    path = formula(
        "x + 3 + y",
        f"variables.x = {law('normal', mean=0.3, sd=1)}",
        f"variables.y = {law('normal', mean=0, sd=0.5)}",
        'expressions.power = "x^2"',
    )
    run = spall.json("run", path, *given(reading("power", None, 4, 0.01)), "--paths", 1e5)
    x = np.linspace(-2.1, 2.1, 400_001)
    density = stats.norm.pdf(x, 0.3) * stats.norm.pdf(4, x**2, 0.01)
    assert_near(run, [1], [np.average(stats.norm.cdf(-(x + 3) / 0.5), weights=density)])
    assert_evidence(run, density.sum() * (x[1] - x[0]))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_rare_explanation_that_holds_the_failures(spall, seed):
    laws = [f"variables.x = {law('normal', mean=1, sd=1)}", f"variables.y = {law('normal', mean=0, sd=0.9)}"]
    path = formula("3 + x + y - 0.1 * t", *laws, 'expressions.size = "abs(x)"', horizon=20)
    run = spall.json("run", path, *given(reading("size", None, 2.5, 0.02)), "--paths", 1e5, "--seed", seed)
    x = np.linspace(-2.7, 2.7, 100_001)
    density = stats.norm.pdf(x, 1) * stats.norm.pdf(2.5, abs(x), 0.02)
    assert_near(
        run, [1, 20], [np.average(stats.norm.cdf((0.1 * t - 3 - x) / 0.9), weights=density) for t in (1, 20)]
    )


def test_bounds_with_and_without_an_error(spall):
    path = formula("x + 1", f"variables.x = {law('normal', mean=0, sd=1)}")
    hard = spall.json("run", path, *given(reading("x", above=-1.5, below=0.5)), "--paths", 1e5)
    within = stats.norm.cdf(0.5) - stats.norm.cdf(-1.5)
    assert_near(hard, [1], [(stats.norm.cdf(-1) - stats.norm.cdf(-1.5)) / within])
    assert_evidence(hard, within)

    soft = spall.json("run", path, *given(reading("x", sd=0.5, above=1)), "--paths", 1e5)
    evidence = stats.norm.sf(1 / np.hypot(1, 0.5))
    failed = integrate.quad(lambda x: stats.norm.pdf(x) * stats.norm.cdf((x - 1) / 0.5), -9, -1, epsabs=0)[0]
    assert_near(soft, [1], [failed / evidence])
    assert_evidence(soft, evidence)


GAUSSIAN = {
    "wiener": ('process = "wiener", sd = 1', np.minimum),
    "exponential": (
        'process = "gaussian", mean = 0, sd = 1, correlation_time = 3, correlation = "exponential"',
        lambda s, t: np.exp(-abs(s - t) / 3),
    ),
    "smooth": (
        'process = "gaussian", mean = 0, sd = 1, correlation_time = 3, correlation = "squared-exponential"',
        lambda s, t: np.exp(-(((s - t) / 3) ** 2)),
    ),
}


@pytest.mark.parametrize("kind", GAUSSIAN)
def test_readings_of_a_gaussian_process_match_the_normal_law(spall, kind):
    """The margin can fail only at the horizon, and the readings hold an unknown offset."""
    keys, covariance = GAUSSIAN[kind]
    path = formula(
        "if(t < 10, 99, 1.5 - X)",
        f"variables.b = {law('normal', mean=0, sd=0.5)}",
        f"processes.X = {{ {keys} }}",
        'expressions.gauge = "X + b"',
        horizon=10,
    )
    times = np.array([0.7, 2, 3.3, 4, 5.5, 7, 8.5, 10])
    joint = covariance(times[:, None], times)
    of_readings = joint[:-1, :-1] + 0.25 + 0.05**2 * np.eye(7)
    values = np.linalg.cholesky(of_readings) @ np.random.default_rng(2).normal(size=7)
    gain = np.linalg.solve(of_readings, joint[:-1, -1])

    readings = [reading("gauge", t, v, 0.05) for t, v in zip(times, values, strict=False)]
    run = spall.json("run", path, *given(*readings), "--paths", 3e4)
    assert_near(
        run, [10], [stats.norm.sf(1.5, gain @ values, np.sqrt(joint[-1, -1] - gain @ joint[:-1, -1]))]
    )
    assert_evidence(run, stats.multivariate_normal.pdf(values, cov=of_readings))


def test_readings_of_a_sustained_load(spall):
    path = formula(
        "2.5 - Q",
        f'processes.Q = {{ process = "sustained", frequency = 0.2, intensity = {law("normal", mean=0, sd=1)} }}',
        horizon=10,
    )
    run = spall.json(
        "run", path, *given(stood(5), reading("Q", 5, 1, 0.01), reading("Q", 4, 1, 0.01)), "--paths", 1e5
    )
    times = np.arange(6, 11)
    assert_near(run, times, -np.expm1(-0.2 * (times - 5) * stats.norm.sf(2.5)))


STAGE = "shape = 0.8, scale = 0.5"


def test_levels_of_one_stage_match_the_gamma_law(spall):
    text = f'model = "degradation"\ntime.horizon = 30\npropagation = {{ until = 10, {STAGE} }}\n'
    run = spall.json(
        "run",
        write("one.toml", text),
        *given(reading("level", 4, 1, 0.1), reading("level", 10, 5.5, 0.1)),
        "--paths",
        1e5,
    )
    first, second = np.meshgrid(np.linspace(0.4, 1.6, 201), np.linspace(4.9, 6.1, 201))
    density = stats.gamma.pdf(first, 3.2, scale=0.5) * stats.gamma.pdf(second - first, 4.8, scale=0.5)
    density *= stats.norm.pdf(1, first, 0.1) * stats.norm.pdf(5.5, second, 0.1)
    times = [11, 15, 20, 30]
    assert_near(
        run,
        times,
        [np.average(special.gammaincc(0.8 * (t - 10), (10 - second) / 0.5), weights=density) for t in times],
    )
    assert_evidence(run, density.sum() * 0.006**2)


@slow
@pytest.mark.parametrize("first", ["shape = 0.5, scale = 0.6", 'process = "weibull", shape = 2, scale = 6'])
def test_levels_of_two_stages_match_weighted_paths_on_a_fine_grid(spall, first):
    path = write(
        "two.toml",
        f'model = "degradation"\ntime.horizon = 20\ninitiation = {{ until = 2, {first} }}\npropagation = {{ until = 6, {STAGE} }}\n',
    )
    readings = {3: 0.8, 7: 2.2, 12: 5}
    run = spall.json(
        "run", path, *given(*(reading("level", t, v, 0.7) for t, v in readings.items())), "--paths", 2e5
    )

    # The switch is placed in the middle of its step.
    random, count, step = np.random.default_rng(1), 100_000, 0.05
    level, weights, failure = np.zeros(count), np.ones(count), np.full(count, np.inf)
    switch = 6 * random.weibull(2, count) if "weibull" in first else np.full(count, np.inf)
    for time in np.arange(1, 401) * step:
        early = switch > time - step
        if "weibull" not in first:
            level[early] += random.gamma(0.5 * step, 0.6, early.sum())
            switch[early & (level >= 2)] = time - step / 2
        level[early & (switch <= time)] = 2
        level += random.gamma(0.8 * np.clip(time - switch, 0, step), 0.5)
        failure[(level >= 6) & np.isinf(failure)] = time
        if round(time, 6) in readings:
            weights *= stats.norm.pdf(readings[round(time)], level, 0.7)
    for time in (10, 12, 15, 20):
        pf = np.average(failure <= time + 1e-9, weights=weights)
        error = np.sqrt(np.sum((weights * ((failure <= time + 1e-9) - pf)) ** 2)) / weights.sum()
        assert abs(at(run, [time]) - pf) < 4.5 * np.hypot(error, at(run, [time], "std_error"))
    assert abs(run["evidence"] - weights.mean()) < 4.5 * np.hypot(
        weights.std() / np.sqrt(count), run["evidence"] * run["evidence_cov"]
    )


WEAK = "resistance.initial.mean=4200"
AGAINST_EXACT = {
    "losses without survival": (
        job("girder", WEAK),
        [reading("loss", 5, 0.02, 0.004), reading("loss", 12.5, 0.09, 0.003)],
    ),
    "a failure, and a test": (
        job("girder", WEAK),
        [stood(20, False), indication(8, True), reading("resistance", 10, 3300, 100)],
    ),
    "a sharp strength": (
        job("girder", "degradation.exponent=1.3", "degradation.mean_loss=0.002"),
        [reading("initial", None, 3600, 2), reading("loss", 10, below=0.03)],
    ),
    "a certain loss": (
        job("girder", 'degradation.process="deterministic"'),
        [stood(10.5), reading("resistance", 10, 3500, 5)],
    ),
    "many loads": (
        job("girder", "load.frequency=1e5", "resistance.initial.mean=8000"),
        [stood(15), reading("loss", 15, 0.1, 0.01)],
    ),
    "a chloride onset": (
        job("chloride-to-collapse", "resistance.initial.mean=5000", "time.horizon=40"),
        [stood(25), content(30, 1.5, 0.1), reading("loss", 25, 0.03, 0.01)],
    ),
    "contents at two ages": (
        job("fib-splash", "time.step=10"),
        [content(20, 1, 0.05, 10), content(20, 1.3, 0.05, 25), indication(25, True)],
    ),
    "an early start": (
        job("deck", "time.horizon=2", "time.step=0.1"),
        [stood(1, False), reading("cover_mm", above=20)],
    ),
}


@slow
@pytest.mark.parametrize("name", AGAINST_EXACT)
def test_simulation_and_exact_agree(spall, name):
    arguments = [*AGAINST_EXACT[name][0], *given(*AGAINST_EXACT[name][1])]
    run, solved = spall.json("run", *arguments, "--paths", 3e5), spall.json("solve", *arguments)
    pf, error = np.array(run["pf"]), np.array(run["std_error"])
    assert_agree(run, solved, error <= 0.1 * np.minimum(pf, 1 - pf))
    assert solved["error"][-1] < 0.01 * solved["pf"][-1] and error[-1] < 0.03 * pf[-1]
    assert abs(run["log_evidence"] - solved["log_evidence"]) < 4.5 * run["evidence_cov"] + 0.01
    for key, exact in solved["updated_inputs"].items():
        # A mean is about as precise, in its sd, as a probability near a half is in its own sd of 0.5.
        allowed = (exact["sd"] or np.inf) * (
            4.5 / np.sqrt(run["effective_sample_size"]) + 2 * max(solved["error"])
        )
        assert exact["mean"] is None or abs(run["updated_inputs"][key]["mean"] - exact["mean"]) < allowed


def test_the_girder_as_a_formula(spall):
    truth = reference("observed-girder")
    run = spall.json(
        "run", *job("girder-formula"), *given(stood(15), reading("G", 15, 0.12, 0.01)), "--paths", 2e5
    )
    assert_near(run, truth["time"], truth["and_loss_0.12_sd_0.01"])


@pytest.mark.parametrize(
    "arguments",
    [
        job("crack-repair"),
        job("crack-corrosion"),
        job("girder", WEAK, 'degradation.process="gamma-nonmonotonic"'),
        job("girder-formula", "variables.R.mean=4000", 'simulation.checks="grid"'),
        job("gamma-gamma"),
    ],
)
def test_survival_conditions_the_curve_of_any_model(spall, arguments):
    plain = spall.json("run", *arguments, "--paths", 5e4)
    pf = np.array(plain["pf"])
    place = int(np.argmax(pf > pf[-1] / 3))
    run = spall.json("run", *arguments, *given(stood(plain["time"][place])), "--paths", 5e4)
    assert run["prior_pf"] == plain["pf"]
    after = np.maximum(pf - pf[place], 0) / (1 - pf[place])
    assert_agree(
        run,
        {
            "pf": after,
            "std_error": np.sqrt((after * (1 - after) + 1e-4 * (after > 0)) / (5e4 * (1 - pf[place]))),
        },
    )


@slow
def test_errors_match_the_scatter_over_seeds(spall):
    runs = spall.json("sweep", *INSPECTED, "--vary", "simulation.seed=1:40:1", "--paths", 2e4)["cases"]
    truth = reference("observed-deck")
    for time, pf in zip(truth["time"][2:], truth["deck_inspected"][2:], strict=True):
        scores = np.array([(at(run, [time]) - pf) / at(run, [time], "std_error") for run in runs])
        assert 1e-5 < stats.chi2.cdf(np.sum(scores**2), len(runs)) < 1 - 1e-5


@slow
def test_predictions_are_calibrated(spall):
    """Decks from the prior are read with errors. The updated law must rank each true life uniformly."""
    random, ranks = np.random.default_rng(3), []

    def lognormal(mean, cov):
        return mean * np.exp(random.normal() * np.sqrt(np.log1p(cov**2))) / np.hypot(1, cov)

    for _ in range(120):
        cover, surface, critical = random.normal(50, 8), lognormal(3, 0.3), lognormal(0.6, 0.25)
        per_year = lognormal(6.3e-13, 0.5) * 1e6 * 365 * 86400
        life = (cover / special.erfcinv(critical / surface)) ** 2 / (4 * per_year)
        contents = [
            content(x, random.normal(surface * special.erfc(x / np.sqrt(80 * per_year)), 0.1), 0.1)
            for x in (10, 25, 40)
        ]
        observations = [
            *contents,
            reading("cover_mm", None, random.normal(cover, 3), 3),
            indication(20, bool(random.random() < (0.8 if life <= 20 else 0.1))),
        ]
        run = spall.json(
            "run",
            *job("deck", f"time.horizon={max(life, 20)}", f"time.step={life}"),
            *given(*observations),
            "--paths",
            1e4,
        )
        ranks.append(run["pf"][0])
    assert stats.kstest(ranks, "uniform").pvalue > 1e-4
