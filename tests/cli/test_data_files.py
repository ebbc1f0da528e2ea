"""Each file in tests/data-files is one that a careless reader fits wrongly, or refuses."""

import numpy as np
import pytest
from records import FILES, assert_gamma, assert_gumbel
from scipy import stats

CORES = [1.922e-12, 0.395e-12, 0.382e-12, 1.977e-12]


def fit(spall, kind, name, *options):
    return spall.json("fit", kind, FILES / name, *options)


@pytest.mark.parametrize(
    ("name", "columns", "unused"),
    [
        ("wide-index.csv", {"time": "time", "value": ["A", "B", "C"]}, ["column 1"]),
        ("wide-limit-mean.csv", {"time": "time", "value": ["A", "B", "C"]}, ["Limit", "Mean"]),
        ("unit-nbsp.csv", {"unit": "unit", "time": "time", "value": "value"}, []),
        ("unit-once.csv", {"unit": "unit", "time": "time", "value": "value"}, []),
        ("r-long.csv", {"unit": "unit", "time": "hours", "value": "wear"}, ["column 1"]),
        ("semicolon-cell.csv", {"unit": "id", "value": [str(y) for y in range(2000, 2013, 2)]}, ["spans"]),
        ("falling.csv", {"unit": "unit", "time": "time", "value": "thickness"}, []),
    ],
)
def test_records(spall, name, columns, unused):
    result = fit(spall, "gamma", name)
    assert_gamma(result)
    assert (result["columns"], result["unused_columns"], result["warnings"]) == (columns, unused, [])


def test_years_of_two_digits(spall):
    assert_gamma(fit(spall, "gamma", "date-short.csv"), tolerance=1e-3)
    assert "2008-06-15 to 2020-06-15" in spall.stderr


def test_calendar_years_have_no_origin(spall):
    data = FILES / "calendar-origin.csv"
    spall.refuses("fit", "gamma", data, "--origin", 0, saying=["year 0", "--origin-time"])
    spall.refuses("fit", "gamma", data, "--power-law", saying="--origin-time")
    assert_gamma(spall.json("fit", "gamma", data, "--origin", 0, "--origin-time", 2008))


@pytest.mark.parametrize("treatment", ["skip", "envelope"])
def test_a_typing_error_is_dropped_and_not_what_follows_it(spall, treatment):
    spall.refuses("fit", "gamma", FILES / "typo-spike.csv", saying="typo-spike.csv:4:")
    result = fit(spall, "gamma", "typo-spike.csv", "--decreases", treatment)
    assert [result["parameters"][key] for key in ("shape", "scale")] == pytest.approx(
        [2.24171, 0.0456002], rel=1e-5
    )
    assert "line 4" in result["warnings"][0]


def test_celsius_in_the_fit_and_in_its_job(spall):
    wishes = [
        "--job-out",
        "job.toml",
        "--failure-level",
        1,
        "--horizon",
        4000,
        "--set",
        "conditions.celsius=20",
    ]
    x = fit(spall, "gamma", "arrhenius-celsius.csv", "--effect", "celsius,form=arrhenius", *wishes)[
        "parameters"
    ]
    assert x["effects.0.coefficient"] == pytest.approx(-4096.3, abs=0.05)
    rate = x["rate"] * np.exp(x["effects.0.coefficient"] * (1 / 333.15 - 1 / 293.15))
    curve = spall.json("solve", "job.toml")
    assert curve["pf"] == pytest.approx(stats.gamma.sf(rate, x["shape"] * np.array(curve["time"])), abs=1e-9)
    assert curve["pf"][-1] > 0.1
    assert not curve["warnings"]


@pytest.mark.parametrize(
    ("name", "shape", "unit"),
    [
        ("plain.xlsx", 3.08856, None),
        ("dates-east-asian.xlsx", 3.08677, "year"),
        ("format-literal.xlsx", 3.08856, None),
        ("elapsed-hours.xlsx", 3.08856, "hour"),
        ("rich-text.xlsx", 3.08856, None),
    ],
)
def test_workbooks(spall, name, shape, unit):
    result = fit(spall, "gamma", name)
    assert (result["parameters"]["shape"], result["units"], result.get("time_unit")) == (
        pytest.approx(shape, rel=1e-5),
        6,
        unit,
    )


@pytest.mark.parametrize(
    ("kind", "name", "saying"),
    [
        ("phase-type", "life-count.csv", ["'count'", "how often"]),
        ("extreme", "life-count.csv", ["'count'", "how often"]),
        ("phase-type", "life-flag.csv", ["'state'", "censored"]),
        ("extreme", "sentinel.csv", ["sentinel.csv:8:", "--missing -9999"]),
        ("extreme", "first-cell.csv", "first-cell.csv:2: '>40' in 'gust' is not a number"),
        ("extreme", "formulas-uncalculated.xlsx", "xlsx:3: a formula has no stored value"),
    ],
)
def test_questions(spall, kind, name, saying):
    spall.refuses("fit", kind, FILES / name, saying=saying)


@pytest.mark.parametrize(
    "arguments",
    [
        ["sentinel.csv", "--missing", -9999],
        ["format-row.txt", "--value", "peak"],
        ["format-row.txt"],
        ["one-line.txt"],
    ],
    ids=str,
)
def test_maxima(spall, arguments):
    result = fit(spall, "extreme", *arguments)
    assert_gumbel(result)
    assert not result["warnings"]


def test_a_space_between_two_columns(spall):
    assert_gumbel(
        fit(spall, "extreme", "space-thousands.txt"),
        np.loadtxt(FILES / "space-thousands.txt", skiprows=1)[:, 1],
    )


def test_a_monthly_series_is_no_annual_maxima(spall):
    assert "count months, not years" in fit(spall, "extreme", "monthly-series.csv")["warnings"][0]
    assert "periods in months" in spall("fit", "extreme", FILES / "monthly-series.csv")


@pytest.mark.parametrize("name", ["cores-merged.csv", "cores-wide.csv"])
def test_four_cores(spall, name):
    result = fit(spall, "chloride", name, "--age", 10)
    assert [core["diffusion_m2_s"] for core in result["cores"]] == pytest.approx(CORES, abs=6e-16)
    assert not result["warnings"]


def test_ranges_of_depth(spall):
    found = fit(spall, "chloride", "depth-range.csv", "--age", 10)["parameters"]
    assert found == pytest.approx({"surface": 0.605773, "diffusion_m2_s": 1.92173e-12}, rel=1e-5, abs=0)


def test_a_peak_below_the_surface(spall):
    assert "peaks below the surface" in fit(spall, "chloride", "peak-profile.csv", "--age", 10)["warnings"][0]
    result = fit(spall, "chloride", "peak-profile.csv", "--age", 10, "--from-peak")
    assert result["parameters"] == pytest.approx(
        {"surface": 0.5436, "diffusion_m2_s": 1.158e-12}, rel=1e-4, abs=0
    )
    assert not result["warnings"]
