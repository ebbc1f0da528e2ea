import numpy as np
import pytest
from margins import margin, sudret
from scipy import stats
from support import assert_sampled, assert_weighted, job, law, reference, slow, write

STANDARD = law("normal", mean=0, sd=1)


def test_the_corroding_beam(spall):
    truth = reference("corroding-beam")
    assert_sampled(
        spall.json("run", *job("corroding-beam"), "--paths", 1e7),
        truth["time"],
        truth["corroding_beam"],
        accuracy=1e-4,
    )


def test_resistance_less_load_by_every_method(spall):
    simple = margin("r - s", r=law("normal", mean=4, sd=1), s=law("normal", mean=2, sd=1))
    assert_sampled(spall.json("run", simple), [1], [0.0786496])
    for method in ("fosm", "form", "sorm"):
        solved = spall.json("solve", simple, "--method", method)
        assert solved["pf"] == pytest.approx([0.0786496], rel=1e-5)
        assert "point-in-time" in solved["remarks"][0]
    assert [(row["value"], row["importance"]) for row in solved["design_points"]] == [
        pytest.approx((3, 0.5))
    ] * 2


def test_published_checks(spall):
    assert_sampled(spall.json("run", *job("shaft"), "--paths", 4e6), [1], [7.7285e-4], accuracy=1e-3)
    assert_weighted(spall.json("run", *job("shaft"), "--method", "importance"), [7.7285e-4], 1e-3)
    assert spall.json("solve", sudret(), "--method", "form")["pf"] == pytest.approx([2.861e-6], rel=5e-4)
    assert spall.json("solve", sudret(), "--method", "sorm")["pf"] == pytest.approx([2.593e-6], rel=0.01)
    assert_weighted(spall.json("run", sudret(), "--method", "importance"), [2.593e-6], 1e-3)


def test_the_girder_as_an_expression(spall):
    processes = f"""[processes]
G = {{ process = "gamma", shape = 1, scale = 0.005 }}
S = {{ process = "pulses", frequency = 1, frequency_growth = 0.03, intensity_growth = 0.03, intensity = {law("gumbel", mean=2000, cov=0.2)} }}
[expressions]
R = "R0 * left"
left = "1 - G"
"""
    run = spall.json(
        "run", margin("R - S", 30, processes, R0=law("lognormal", mean=5800, cov=0.15)), "--paths", 2e5
    )
    assert_sampled(run, run["time"], reference("girder-curves")["intensity_growth_0.03"], accuracy=2e-4)


def test_two_kinds_of_pulse_never_meet(spall):
    processes = '[processes]\nA = {process="pulses", frequency=2, intensity=1}\nB = {process="pulses", frequency=0.1, frequency_growth=1, intensity=2}'
    run = spall.json("run", margin("1.5 - A - B", 4, processes), "--paths", 2e5)
    times = np.arange(1, 5)
    assert_sampled(run, times, -np.expm1(-0.1 * (times + times**2 / 2)))
    assert spall.json("run", margin("2.5 - A - B", 4, processes), "--paths", 1e4)["pf"][-1] == 0


@pytest.mark.parametrize(("kind", "power"), [("exponential", 1), ("squared-exponential", 2)])
def test_gaussian_processes_on_the_grid(spall, kind, power):
    process = (
        f'[processes]\nX = {{process="gaussian", mean=1, sd=2, correlation_time=2.3, correlation="{kind}"}}'
    )
    run = spall.json("run", margin("4 - X", 5.5, process), "--set", "simulation.checks=grid", "--paths", 2e5)
    assert "too coarse" in spall.stderr
    times = np.array([0, *run["time"]])
    correlation = np.exp(-((np.abs(times[:, None] - times) / 2.3) ** power))
    paths = np.random.default_rng(1).multivariate_normal(np.zeros(7), correlation, 1_000_000)
    assert_sampled(
        run, run["time"], (np.maximum.accumulate(paths, axis=1) >= 1.5).mean(0)[1:], truth_paths=1e6
    )


def test_correlations_are_pearsons(spall):
    pair = '[[correlation]]\nbetween = ["a", "b"]\nvalue = {}'
    laws = {"a": law("lognormal", log_mean=2, log_sd=0.5), "b": law("lognormal", log_mean=0, log_sd=1)}
    scores = np.log1p(0.6 * np.sqrt(np.expm1(0.25) * np.expm1(1))) / 0.5
    truth = stats.norm.sf(2 / np.sqrt(1.25 - scores))
    correlated = margin("a - b", 1, pair.format(0.6), **laws)
    assert_sampled(spall.json("run", correlated), [1], [truth])
    assert spall.json("solve", correlated, "--method", "form")["pf"] == pytest.approx([truth], rel=1e-4)
    spall.refuses("run", margin("a - b", 1, pair.format(-0.9), **laws), saying="allow a correlation from")
    three = "\n".join(
        f'[[correlation]]\nbetween = ["{x}", "{y}"]\nvalue = {r}'
        for x, y, r in (("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9))
    )
    spall.refuses(
        "run",
        margin("a + b + c", 1, three, a=STANDARD, b=STANDARD, c=STANDARD),
        saying="not positive definite",
    )


@slow
def test_correlation_in_the_chloride_model(spall):
    arguments = job(
        "chloride",
        "time.horizon=10",
        'correlation=[{between=["chloride.surface", "chloride.critical"], value=0.7}]',
    )
    run = spall.json("run", *arguments, "--paths", 4e6)
    assert run["pf"][0] < 0.95 * reference("chloride")["chloride"][0]
    assert spall.json("verify", "results/chloride.h5")["consistent"]


def test_systems(spall):
    series = margin("min(5 - a, 5.2 - t / 10 + b)", 4, a=STANDARD, b=STANDARD)
    run = spall.json("run", series, "--method", "importance", "--paths", 2e5)
    assert_weighted(run, 1 - stats.norm.cdf(5) * stats.norm.cdf(5.2 - np.arange(1, 5) / 10))
    assert run["std_error"][-1] < 0.02 * run["pf"][-1]
    spall("solve", series)
    assert "more than one design point" in spall.stderr
    parallel = margin("max(3 - a, 3 - b)", a=STANDARD, b=STANDARD)
    assert_weighted(
        spall.json("run", parallel, "--method", "importance", "--paths", 2e5), [stats.norm.sf(3) ** 2]
    )


def test_concentrated_loss_is_worse_than_uniform(spall):
    cases = spall.json(
        "sweep", *job("concrete-beam"), "--vary", "variables.concentration=0,1", "--paths", 5e4
    )["cases"]
    assert 0 < cases[0]["upper"][-1] < cases[1]["lower"][-1]


def static(text, **variables):
    lines = "".join(f"{name} = {value}\n" for name, value in variables.items())
    return write("static.toml", f'model = "limit-state"\nmargin = "{text}"\n[variables]\n{lines}')


def test_a_static_job_needs_no_time(spall):
    run = spall.json("run", static("2 - a", a=STANDARD))
    assert (run["time"], run["method"]) == ([1], "direct") and "using" not in spall.stderr
    assert_sampled(run, [1], [stats.norm.sf(2)])
    assert spall.json("run", "static.toml", "--method", "screened")["failures"] == run["failures"]
    assert spall.json("verify", "results/static.h5")["consistent"]
    assert spall.json("resume", "results/static.h5", "--paths", 2e6)["time"] == [1]
    spall.refuses("run", static("2 - a * t", a=STANDARD), saying=["static.toml:2", "needs time.horizon"])


def test_as_many_variables_as_the_limit(spall):
    variables = {f"x{i}": STANDARD for i in range(256)}
    total = " + ".join(variables)
    assert_sampled(
        spall.json("run", static(f"24 - ({total})", **variables), "--paths", 5e4), [1], [stats.norm.sf(1.5)]
    )
    growing = "48 - " + " - ".join(f"t * ({name} / 3) * 3" for name in variables)
    run = spall.json("run", margin(growing, 2, **variables), "--paths", 2e4)
    assert_sampled(run, [1, 2], stats.norm.sf([3, 1.5]))
    spall.refuses("run", static(total, **variables, y=STANDARD), saying="beyond the limit of 256")


def test_the_names_of_newer_functions_can_still_be_variables(spall):
    run = spall.json("run", static("floor + floor(0.5) - sin", floor=1, sin=STANDARD), "--paths", 1e5)
    assert_sampled(run, [1], [stats.norm.sf(1)])


def test_a_comparison_as_the_margin_is_explained(spall):
    assert_sampled(spall.json("run", static("a < 1", a=STANDARD), "--paths", 1e5), [1], [stats.norm.sf(1)])
    assert "0 where it is false" in spall.stderr


def test_a_margin_that_is_not_a_number_is_never_safe(spall):
    run = spall.json("run", margin("max(1, sqrt(a + 1))", a=STANDARD), "--paths", 1e5)
    assert run["nan_margin_paths"] == run["failures"][0]
    assert_sampled(run, [1], [stats.norm.cdf(-1)])
    assert "NaN" in spall.stderr


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("a + * 2", "column 5"),
        ("(a + 1", "expected ')'"),
        ("system(1)", "unknown function 'system'"),
        ("a + aa1", "unknown name 'aa1'"),
        ("min(a)", "two or more"),
        ("a + 1/0", "column 6"),
        ("0 < a < 1", "do not chain"),
        ("if(a == 1, 1, 2)", "the comparisons are"),
        ("if(a, 1)", "three arguments"),
        ("atan2(a)", "two arguments"),
        ("sin(a, a)", "one argument"),
        ("if(1, 1/0, a)", "no finite number"),
        ("(" * 201 + "a" + ")" * 201, "limit of 200"),
        ("e", "in terms of itself"),
    ],
)
def test_a_bad_expression_points_at_its_column(spall, text, saying):
    more = '[expressions]\ne = "f + 1"\nf = "e"' if text == "e" else ""
    spall.refuses("run", margin(text, 1, more, a=STANDARD), saying=["job.toml:", saying])
