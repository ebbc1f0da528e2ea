"""The warnings that fits share: each comes when it should, and seldom when it should not."""

import numpy as np
import pandas as pd
import pytest
from records import DEPTHS, FILES, GUSTS, LONG, lines, profile
from scipy import stats
from support import ROOT, job, slow, write, write_rows


def warned(spall, phrase, *arguments):
    return [warning for warning in spall.json(*arguments)["warnings"] if phrase in warning]


def column(values):
    return write_rows("data.csv", "load", [(value,) for value in values])


def paths(random, units=4, readings=10, shape=4):
    levels = random.gamma(shape, 1, (units, readings)).cumsum(axis=1)
    return [[unit, time, level] for unit in range(units) for time, level in enumerate(levels[unit])]


def records(rows):
    return write_rows("data.csv", "unit,time,value", rows)


def test_a_law_that_fits_very_badly(spall):
    random = np.random.default_rng(1)
    two_kinds = np.concatenate([random.normal(20, 1, 20), random.normal(40, 1, 20)])
    assert warned(spall, "very badly", "fit", "extreme", column(two_kinds))
    rows = [(u, t, (10 if u % 2 else 1) * (t + random.uniform(0, 0.1))) for u in range(6) for t in range(10)]
    assert warned(spall, "very badly", "fit", "gamma", records(rows))
    # Rounding is no misfit.
    assert not warned(spall, "very badly", "fit", "extreme", column(np.round(random.gumbel(20, 1, 2000))))


@pytest.mark.parametrize(("kind", "typo"), [("extreme", 251), ("extreme", 2.51), ("phase-type", 2510)])
def test_one_value_decides(spall, kind, typo):
    (warning,) = warned(
        spall,
        "decides",
        "fit",
        kind,
        column([*GUSTS[:6], typo, *GUSTS[7:]]),
        *(["--order", 4] if kind == "phase-type" else []),
    )
    assert warning.startswith(f"data.csv:8: the value {typo} ")


@pytest.mark.parametrize(
    "command", ["fit gamma", "fit two-stage --switch-level 20", "fit crack-growth", "forecast"]
)
def test_one_last_reading_decides(spall, command):
    rows = paths(np.random.default_rng(2))
    rows[19][2] *= 10
    (warning,) = warned(spall, "decides", *command.split(), records(rows))
    assert warning.startswith("data.csv:21:")


def test_one_time_decides(spall):
    rows = [(u, 120 if (u, t) == ("B", 12) else t, v) for u, t, v in LONG]
    assert warned(spall, "data.csv:15:", "fit", "gamma", records(rows))


def test_one_crack_decides(spall):
    table = pd.read_csv(ROOT / "inputs" / "synthetic-crack-corrosion.csv", comment="#")
    last = table.index[table.unit == 1][-1]
    table.loc[last, "crack"] *= 10
    table.to_csv("data.csv", index=False)
    assert warned(spall, f"data.csv:{last + 2}:", "fit", "crack-corrosion", "data.csv")


def test_one_slice_or_one_core_decides(spall):
    random = np.random.default_rng(3)
    cores = [profile(0.6, 2e-12 * random.lognormal(0, 0.1)) + random.normal(0, 0.003, 6) for _ in range(8)]

    def table():
        rows = [
            (i, depth, abs(content))
            for i, core in enumerate(cores)
            for depth, content in zip(DEPTHS, core, strict=True)
        ]
        return write("data.csv", lines("core,depth_mm,chloride", "{},{},{}", rows))

    assert not spall.json("fit", "chloride", table(), "--age", 10)["warnings"]
    cores[1] *= 10
    assert warned(spall, "core 1 on line 8 decides", "fit", "chloride", table(), "--age", 10)
    cores[0][3] /= 10
    assert warned(spall, "data.csv:5: the content", "fit", "chloride", table(), "--age", 10)


@slow
def test_sound_data_seldom_raise_a_doubt(spall):
    random, trials = np.random.default_rng(4), 100
    makers = {
        "fit extreme": lambda: column(random.gumbel(25, 2, random.integers(6, 60))),
        "fit gamma": lambda: records(paths(random, random.integers(1, 6), 8, random.uniform(0.5, 5))),
    }
    for command, make in makers.items():
        alarms = sum(bool(spall.json(*command.split(), make())["warnings"]) for _ in range(trials))
        assert alarms <= stats.binom.isf(1e-3, trials, 0.02), command


@pytest.mark.parametrize("code", [-9999, -999.9, -99, 999, 9999.9, 9.96921e36])
def test_a_code_far_from_the_rest_is_a_question(spall, code):
    data = column([*GUSTS, code])
    spall.refuses("fit", "extreme", data, saying=["data.csv:16:", "--missing"])
    assert spall.json("fit", "extreme", data, "--missing", code)["observations"] == len(GUSTS)


def test_a_code_nearer_to_the_rest_is_a_warning(spall):
    assert warned(spall, "code for a missing value", "fit", "extreme", column([*GUSTS, -1]))
    assert warned(
        spall, "code for a missing value", "fit", "extreme", column([*GUSTS, 999]), "--missing", "none"
    )
    assert not warned(spall, "code", "fit", "extreme", column([*(35 * gust for gust in GUSTS), 999]))


@pytest.mark.parametrize(
    ("header", "convert", "more"),
    [
        ("heat (°C)", lambda c: c, ""),
        ("heat [degF]", lambda c: 1.8 * c + 32, ""),
        ("heat (K)", lambda c: c + 273.15, ""),
        ("heat", lambda c: c, ",unit=celsius"),
    ],
)
def test_temperatures_in_any_stated_unit(spall, header, convert, more):
    table = pd.read_csv(FILES / "arrhenius-celsius.csv")
    table.assign(celsius=convert(table.celsius)).rename(columns={"celsius": header}).to_csv(
        "data.csv", index=False
    )
    fit = spall.json("fit", "gamma", "data.csv", "--effect", "heat,form=arrhenius" + more)
    assert (fit["parameters"]["effects.0.coefficient"], fit["warnings"]) == (
        pytest.approx(-4096.3, abs=0.05),
        [],
    )


def test_temperatures_that_cannot_be_kelvin(spall):
    data = write("data.csv", (FILES / "arrhenius-celsius.csv").read_text().replace("celsius", "heat"))
    assert warned(spall, "cannot be kelvin", "fit", "gamma", data, "--effect", "heat,form=arrhenius")
    effect = "propagation.effects=[{on='rate', of='heat', form='arrhenius', reference=293, coefficient=1}]"
    spall("solve", *job("gamma-gamma", "conditions.heat=20", effect))
    assert "20 cannot be kelvin" in spall.stderr
