"""Jobs and tables from Python's own values, and results as arrays, frames and charts."""

import datetime
import logging
import pickle
import tomllib

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
from records import FILES, GUSTS, LONG, PATHS, TIMES, assert_gamma, assert_gumbel
from scipy import stats

import spall

matplotlib.use("Agg")
GIRDER = spall.example("girder")
FRAME = pd.DataFrame(LONG, columns=["unit", "time", "wear"])


def counts(job, **keywords):
    return list(spall.run(job, paths=1e5, **keywords).failures)


def test_a_job_from_a_file_a_text_or_a_dict():
    text, settings = spall.init("girder"), {"load.dead": np.float32(300), "title": 'A "new" title\n'}
    expected = counts(spall.Job.load(spall.example_file("girder.toml"), settings=settings))
    assert expected != counts(GIRDER)
    for job in (
        spall.Job.parse(text, settings),
        spall.Job(tomllib.loads(text), settings),
        spall.Job(GIRDER, settings),
    ):
        assert job.to_dict()["title"] == settings["title"]
        assert counts(job) == counts(pickle.loads(pickle.dumps(job))) == expected
    assert (
        counts(GIRDER.to_dict(), settings=["load.dead=300"])
        == counts(GIRDER, set={"load.dead": 300})
        == expected
    )


def test_a_pickled_job_keeps_the_paths_that_were_set():
    job = spall.example("chloride", {"simulation.paths": 5000})
    with pytest.warns(spall.SpallWarning, match="not reached"):
        assert spall.run(pickle.loads(pickle.dumps(job)), target_cov=1e-6).paths == 5000


def test_a_curve_against_its_closed_form():
    job = {
        "model": "degradation",
        "time": {"horizon": 20},
        "propagation": {"shape": 2, "scale": 0.5, "until": 10},
        "target": {"pf": 0.5},
    }
    result = spall.solve(job)
    assert result.pf == pytest.approx(stats.gamma.sf(20, 2 * result.time), abs=1e-12)
    assert result.service_life == pytest.approx(10.17, abs=0.02)
    assert result.to_frame().pf.to_numpy() == pytest.approx(result.pf, rel=0, abs=0)
    simulated = spall.run(job, paths=1000)
    assert (simulated.beta[0], simulated.failures.dtype) == (np.inf, np.int64)
    with pytest.raises(AttributeError, match="did you mean 'service_life'"):
        _ = result.service_lives


def test_a_sweep_has_a_row_for_each_case():
    swept = spall.sweep(GIRDER, vary={"load.dead": np.array([0, 300])}, paths=1e5)
    assert (
        list(swept.failures[1])
        == counts(GIRDER, settings={"load.dead": 300})
        == list(swept.cases[1].failures)
    )
    assert swept.pf.shape == (2, len(swept.time))
    assert swept.cases[1]["values"] == {"load.dead": 300}
    table = pd.DataFrame({"load.dead": [0, 150, 300]}).query("`load.dead` != 150")
    assert (spall.sweep(GIRDER, cases=table, paths=1e5).pf == swept.pf).all()


def test_results_in_memory_resume_merge_and_save():
    whole = counts(GIRDER)
    assert list(spall.merge(spall.run(GIRDER, paths=1e5, shard=(i, 3)) for i in range(3)).failures) == whole
    part = pickle.loads(pickle.dumps(spall.run(GIRDER, paths=1000)))
    part.save("part.h5")
    assert (
        list(spall.resume(part, paths=1e5).failures)
        == list(spall.resume("part.h5", paths=1e5).failures)
        == whole
    )
    assert spall.verify(
        spall.read("part.h5"), against=spall.solve(GIRDER).to_frame(), tolerance=1e-3
    ).consistent


DATES = pd.Timestamp("2020-01-05") + pd.to_timedelta(FRAME.time, "D")
TABLES = {
    "a frame": FRAME,
    "a dict of arrays": {name: FRAME[name].to_numpy() for name in FRAME},
    "a dict of lists": {"time": TIMES, **PATHS},
    "records": FRAME.to_records(index=False),
    "an index": FRAME.set_index(["unit", "time"]),
    "shuffled": FRAME.sample(frac=1, random_state=1),
    "a pivot": FRAME.pivot(index="time", columns="unit"),
    "a pivot across": FRAME.pivot(index="unit", columns="time", values="wear"),
    "times as an index": pd.DataFrame(PATHS, index=TIMES),
    "dates": FRAME.assign(time=DATES),
    "dates with a zone": FRAME.assign(time=DATES.dt.tz_localize("Europe/Oslo")),
    "Python's dates": FRAME.assign(time=DATES.dt.date),
    "durations": FRAME.assign(time=pd.to_timedelta(FRAME.time, "D")),
    "pandas' own types": pd.concat([FRAME, pd.DataFrame([("A", 13, None)], columns=FRAME.columns)])
    .convert_dtypes()
    .astype({"unit": "category"}),
    "periods": FRAME.assign(time=DATES.dt.to_period("D")),
    "whole days as pandas prints them": FRAME.assign(time=pd.to_timedelta(FRAME.time, "D").astype(str)),
    "an index that repeats a column": FRAME.set_index("unit", drop=False),
    "a list of dicts": FRAME.to_dict("records"),
    "Series in another order": {"A": pd.Series(PATHS["A"], TIMES)[::-1]}
    | {name: pd.Series(PATHS[name], TIMES) for name in list(PATHS)[1:]},
    "years as an index": pd.DataFrame(PATHS, index=[2000 + time for time in TIMES]),
    "picked rows, the time last": pd.DataFrame({**PATHS, "time": TIMES}, index=[7 * t + 40 for t in TIMES]),
    "single precision": FRAME.astype({"wear": "float32"}),
    "a path": FILES / "unit-once.csv",
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(name):
    assert_gamma(spall.fit("gamma", TABLES[name], time_unit="day").to_dict())


def test_an_index_that_picking_left_is_no_time_and_shifts_no_column():
    picked = pd.DataFrame({"Tage": TIMES, "Riss": PATHS["A"]}, index=range(3, 3 + 5 * len(TIMES), 5))
    with pytest.raises(spall.InputError, match="may number the rows"):
        spall.fit("gamma", picked)
    expected = spall.fit("gamma", picked.reset_index(drop=True)).parameters
    assert spall.fit("gamma", picked, time=1, value=2).parameters == expected
    assert spall.fit("gamma", picked, time="1", value="#2").parameters == expected
    assert spall.fit("gamma", picked, time="Tage").parameters == expected


@pytest.mark.parametrize("types", [["float32"], ["Float32"], ["float32", "float64"]])
def test_single_precision_keeps_the_resolution(types):
    rises = np.random.default_rng(1).gamma(0.5, 0.3, (30, 4))
    table = narrow = pd.DataFrame(rises.cumsum(axis=0).round(1), columns=list("ABCD")).rename_axis("time")
    for dtype in types:
        narrow = narrow.astype(dtype)
    assert spall.fit("gamma", narrow).parameters == pytest.approx(spall.fit("gamma", table).parameters, 1e-5)


def test_where_takes_truth_values_and_dates():
    marked = FRAME.assign(sound=True, cast=pd.Timestamp("2001-02-03"))
    table = pd.concat([marked, marked.assign(sound=False, wear=0), marked.assign(cast=DATES[0], wear=0)])
    for cast in (pd.Timestamp("2001-02-03"), np.datetime64("2001-02-03"), "2001-02-03"):
        assert_gamma(spall.fit("gamma", table, where={"sound": True, "cast": cast}).to_dict())


def test_a_nested_setting_keeps_the_keys_beside_it():
    law = {"distribution": "normal", "mean": 6000, "sd": 500}
    nested = spall.Job(GIRDER, {"load": {"dead": 50}, "resistance": {"initial": law}})
    assert nested == spall.Job(GIRDER, {"load.dead": 50, "resistance.initial": law})
    assert nested.to_dict()["load"]["frequency_growth"] == 0.03


def test_a_verification_is_true_only_if_it_passed():
    run = spall.run(spall.init("girder"), paths=1e5)
    assert spall.verify(run)
    assert not spall.verify(run, against=spall.solve(GIRDER, set={"load.dead": 1000}).to_frame())


@pytest.mark.parametrize(
    "values",
    [GUSTS, np.array(GUSTS), pd.Series(GUSTS, index=range(0, 28, 2)), np.ma.masked_less([*GUSTS, -5], 0)],
    ids=type,
)
def test_one_column(values):
    assert_gumbel(spall.fit("extreme", values).to_dict())


def test_a_fit_gives_its_job_even_after_pickling():
    data = FRAME.assign(time=DATES).query("time > '2020-01-05'")
    fit = spall.fit(
        "gamma",
        data,
        where={"unit": list("ABC")},
        origin=0,
        origin_time=datetime.date(2020, 1, 5),
        time_unit="day",
        failure_level=2,
        horizon=30,
    )
    assert_gamma(fit.to_dict())
    curve = spall.solve(pickle.loads(pickle.dumps(fit)).job())
    assert curve.pf == pytest.approx(
        stats.gamma.sf(2 * fit.parameters["rate"], fit.parameters.shape * curve.time)
    )
    with pytest.raises(spall.InputError, match="`failure_level`"):
        pickle.loads(pickle.dumps(spall.fit("gamma", FRAME))).job()


@pytest.mark.parametrize(
    ("call", "error", "saying"),
    [
        (lambda: spall.run(GIRDER, paths=-1), spall.InputError, "`paths`: must be 1 or more"),
        (lambda: spall.run(GIRDER, paths=1.5), spall.InputError, "`paths`: expected a whole number"),
        (lambda: spall.run(GIRDER, paths=np.nan), spall.InputError, "`paths`: expected a whole number"),
        (lambda: spall.run(GIRDER, paths="many"), TypeError, "`paths`: expected a whole number"),
        (lambda: spall.run(GIRDER, path=10), TypeError, "did you mean 'paths'"),
        (lambda: spall.run(GIRDER, target_cov=0), ValueError, "`target_cov`"),
        (lambda: spall.run(GIRDER, settings={"load.ded": 1}), spall.InputError, "did you mean 'dead'"),
        (lambda: spall.run(FRAME), TypeError, "`job`: expected a spall.Job"),
        (lambda: spall.run(b"\xff.toml"), spall.InputError, ".toml"),
        (
            lambda: spall.run(GIRDER, backend="cuda", devices=999),
            (spall.SystemFailure, spall.InputError),
            "GPU",
        ),
        (
            lambda: spall.Job({"model": "chloride", "time": {"horizon": np.inf}}),
            spall.InputError,
            "time.horizon",
        ),
        (lambda: spall.fit("gama", FRAME), spall.InputError, "did you mean 'gamma'"),
        (lambda: spall.fit("extreme", GUSTS, power_law=True), TypeError, "no keyword 'power_law'"),
        (lambda: spall.fit("extreme", [*GUSTS, -9999]), spall.InputError, "`missing=-9999`"),
        (lambda: spall.fit("gamma", GIRDER), TypeError, "`data`: expected a DataFrame"),
        (lambda: spall.fit("gamma", FILES / "typo-spike.csv"), spall.InputError, '`decreases="skip"`'),
        (lambda: spall.design(GIRDER, "load.dead", 5), spall.InputError, "`between`: expected two numbers"),
        (lambda: spall.fit("gamma", FRAME, where={"unit": []}), spall.InputError, "`where`: the list"),
        (lambda: spall.solve(GIRDER, annual="no"), TypeError, "`annual`: expected True or False"),
        (lambda: spall.solve(GIRDER).plot("beta"), TypeError, "plot(chart='beta')"),
        (
            lambda: spall.solve(GIRDER, set={"time.horizon": np.timedelta64(24, "M")}),
            spall.InputError,
            "unit of time",
        ),
        (lambda: spall.fit("gamma", FRAME.groupby("unit")), TypeError, "its groups"),
        (lambda: spall.devices().plot(), spall.InputError, "no chart"),
    ],
)
def test_errors_name_the_keyword(call, error, saying):
    with pytest.raises(error) as raised:
        call()
    assert saying in str(raised.value)
    assert "--" not in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    ("call", "saying"),
    [
        (lambda: spall.fit("gamma", pd.DataFrame(PATHS, index=TIMES)), "may only number the rows"),
        (lambda: spall.fit("gamma", FRAME, where={"unit": ["A", "Z"]}), "no row has 'z'"),
        (lambda: spall.fit("gamma", TABLES["durations"], failure_level=9, horizon=5).job(), "horizon of 5"),
        (lambda: spall.sweep(GIRDER, vary={"time": [{"horizon": 5}]}, paths=100), "replaces the whole"),
        (
            lambda: spall.fit("extreme", pd.Series(GUSTS, pd.period_range("2000", periods=14, freq="Q"))),
            "year",
        ),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(call, saying):
    with pytest.warns(spall.SpallWarning, match=saying):
        call()


def test_cases_as_nested_dicts_rows_and_series():
    law = {"distribution": "normal", "mean": 5000, "sd": 400}
    expected = counts(GIRDER, settings=pd.Series({"resistance.initial": law}))
    for cases in ({"cases": [{"resistance.initial": law}]}, {"vary": {"resistance": {"initial": [law]}}}):
        assert list(spall.sweep(GIRDER, paths=1e5, **cases).failures[0]) == expected


def test_warnings_and_notes(caplog, capfd):
    for _ in range(2):
        caplog.clear()
        with (
            pytest.warns(spall.SpallWarning, match="decides") as caught,
            caplog.at_level(logging.INFO, "spall"),
        ):
            fit = spall.fit("extreme", [*GUSTS, np.nan, 251])
        assert "skipped 1 missing value" in caplog.text
        assert [str(warning.message) for warning in caught] == fit.warnings
        assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_every_chart_draws():
    grid = {"load.dead": [0, 100, 200], "resistance.initial.mean": [5000, 6000]}
    run = spall.run(GIRDER, paths=1e5, settings={"title": "_costs $5 or $^"})
    results = [
        run,
        spall.verify(run),
        spall.sweep(GIRDER, vary=grid, paths=1e4),
        spall.fit("extreme", GUSTS),
        spall.forecast(FRAME, lags=1),
    ]
    for result in results:
        for name in result.charts:
            ax = matplotlib.figure.Figure().subplots()
            assert result.plot(ax, name) is ax
            assert ax.has_data() and result.to_svg(name).startswith("<svg")
            ax.figure.savefig("chart.png")
    assert np.isin(run.pf[run.pf > 0], run.plot().lines[0].get_ydata()).all()


def test_a_target_has_one_form():
    assert spall.run(GIRDER, paths=1e5, settings={"target": {"pf": 0.002}}).service_life > 0
    with pytest.raises(spall.InputError, match="target"):
        spall.run(GIRDER, paths=1e3, settings={"target": {"pf": 0.01, "beta": 3}})


def test_observations_come_as_keys_or_as_a_table():
    found = [{"time": 20, "survived": True}, {"time": 20, "of": "cover_mm", "value": 45, "sd": 3}]
    by_table = spall.run(spall.example("deck"), observations=found, paths=1e4)
    by_keys = spall.run(spall.example("deck"), settings={"observation": found}, paths=1e4)
    assert np.array_equal(by_table.pf, by_keys.pf)
    assert by_table.prior_pf[19] > by_table.pf[19] == 0
    assert by_table.updated_inputs["chloride.cover_mm"].sd < 3
