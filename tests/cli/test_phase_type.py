import numpy as np
import pytest
from scipy import stats
from support import job, measured, reference, slow, write, write_rows

LOGNORMAL = stats.lognorm(np.sqrt(np.log(1.25)), scale=2 / np.sqrt(1.25))


def column(values):
    return write_rows("values.csv", "value", [(repr(float(value)),) for value in values])


def quantiles(frozen, count=500):
    return frozen.ppf((np.arange(count) + 0.5) / count)


def mixture(fit, function, values):
    branches = zip(*(fit["parameters"][name] for name in ("weights", "shapes", "rates")), strict=True)
    return sum(weight * function(values, shape, scale=1 / rate) for weight, shape, rate in branches)


def test_it_reaches_the_reference_optima(spall):
    values = quantiles(LOGNORMAL)
    fit = spall.json("fit", "phase-type", column(values), "--order", 10)
    assert np.all(
        [row["log_likelihood"] for row in fit["orders"]] >= reference("phase-type")["log_likelihood"] - 0.02
    )
    assert [row["partitions"] for row in fit["orders"]] == [1, 2, 3, 5, 7, 11, 15, 22, 30, 42]
    assert sum(fit["parameters"]["shapes"]) == 10
    assert fit["log_likelihood"] == pytest.approx(
        np.log(mixture(fit, stats.gamma.pdf, values)).sum(), abs=1e-6
    )
    distances = {row["fit"]: row["kolmogorov_distance"] for row in fit["comparison"]}
    assert distances["phase-type"] == pytest.approx(
        stats.kstest(values, lambda x: mixture(fit, stats.gamma.cdf, x)).statistic
    )
    assert distances["normal"] == pytest.approx(
        stats.kstest(values, stats.norm(values.mean(), values.std()).cdf).statistic
    )
    assert distances["phase-type"] < distances["kernel density"] < distances["normal"]


@slow
@pytest.mark.parametrize(
    "frozen",
    [
        LOGNORMAL,
        stats.truncnorm(-3, np.inf, 3, 1),
        stats.gamma(0.5, scale=0.2),
        stats.expon(scale=5),
        stats.weibull_min(3, scale=3),
        stats.gumbel_r(2, 0.7),
    ],
    ids=lambda frozen: frozen.dist.name,
)
def test_six_laws_are_fitted_within_their_sampling_error(spall, frozen):
    fit = spall.json("fit", "phase-type", column(quantiles(frozen)))
    assert fit["kolmogorov_distance"] < 1.36 / np.sqrt(500)


@slow
def test_the_rules_and_the_threads(spall):
    data = column(LOGNORMAL.rvs(3000, random_state=1))
    for rule in ("aic", "bic"):
        fit = spall.json("fit", "phase-type", data, "--rule", rule, "--max-order", 12)
        assert fit["order"] == min(fit["orders"], key=lambda row: row[rule])["order"]
    fit = spall.json("fit", "phase-type", data, "--threads", 1)
    assert fit == spall.json("fit", "phase-type", data, "--threads", 3)
    gains = [
        b["gain"] / abs(a["log_likelihood"]) for a, b in zip(fit["orders"], fit["orders"][1:], strict=False)
    ]
    assert 0 < gains[-1] <= 1e-3
    assert all(gain == 0 or gain > 1e-3 for gain in gains[:-1])


@slow
def test_ethernet_gaps(spall):
    """The rule of the paper stops too early for these, and says so."""
    assert "--rule aic" in spall.json("fit", "phase-type", measured("ethernet-gaps.csv"))["warnings"][0]
    fit = spall.json("fit", "phase-type", measured("ethernet-gaps.csv"), "--rule", "aic")
    assert fit["kolmogorov_distance"] < 1.95 / np.sqrt(1000)  # not rejected at 0.1 %


def test_awkward_data(spall):
    values = quantiles(LOGNORMAL, 100)
    plain = spall.json("fit", "phase-type", column(values), "--order", 5)
    for factor in (1e-9, 1e9):
        scaled = spall.json("fit", "phase-type", column(values * factor), "--order", 5)
        assert scaled["log_likelihood"] == pytest.approx(
            plain["log_likelihood"] - 100 * np.log(factor), abs=1e-4
        )
    assert spall.json("fit", "phase-type", column([*values, 1e6]), "--order", 6)["kolmogorov_distance"] < 0.1
    same = spall.json("fit", "phase-type", column([4] * 20), "--max-order", 6)
    assert (same["parameters"]["shapes"], same["parameters"]["rates"]) == ([6], [pytest.approx(1.5)])
    assert "identical" in spall.stderr
    spall.refuses(
        "fit", "phase-type", write("zero.csv", "life\n1\n2\n0\n3\n"), saying=["zero.csv:4", "positive"]
    )


@slow
@pytest.mark.parametrize("name", ["chloride", "gamma-gamma", "crack-corrosion"])
def test_a_fit_to_500_lives_stands_for_the_simulation(spall, name):
    spall("run", *job(name), "--paths", 2e5, "-o", "run.h5")
    check = spall.json("verify", "run.h5", "--method", "phase-type")["checks"][0]
    assert check["model_evaluations"] == 500
    assert spall.json("fit", "phase-type", "run.h5", "--order", 3)["observations"] == 10_000


def test_a_bad_fit_is_rejected_and_cut_lives_are_refused(spall):
    spall("run", *job("gamma-gamma"), "--paths", 1e4, "-o", "run.h5")
    spall("verify", "run.h5", "--method", "phase-type", "--order", 2, status=1)
    spall.refuses("solve", *job("girder"), "--method", "phase-type", saying="past the horizon")
    spall("run", *job("girder"), "--paths", 1e4, "-o", "run.h5")
    spall.refuses("fit", "phase-type", "run.h5", saying="whole lives")
