"""Which column and rows hold maxima or lives: only on evidence, and else with a question."""

import numpy as np
import pandas as pd
import pytest
from records import GUSTS, YEARLY, assert_gumbel, lines
from support import write

LIVES = [820, 1340, 1910, 2260, 2750, 3180, 3900, 4420, 5150, 6600]
BUOY = "#YY  MM DD hh mm WDIR  GST\n#yr  mo dy hr mn degT  m/s"
MAXIMA = {
    "USGS": (
        lines(
            "# Peaks\n#\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tgage_ht\n5s\t15s\t10d\t6s\t8s\t8s",
            "USGS\t01000000\t{}-03-00\t\t{}\t4.5",
            YEARLY,
        ),
        [],
    ),
    "NOAA's buoys": (lines(BUOY, "{} 01 05 13 50  270 {}", [*YEARLY, (2015, "MM")]), ["--value", "GST"]),
    "NOAA's series": (
        lines(
            "Gusts, January-December\nUnits: m/s\nMissing: -99\nDate,Value", "{}12,{}", [*YEARLY, (2015, -99)]
        ),
        [],
    ),
    "a series with no name": (pd.Series(GUSTS).to_csv(), []),
    "a series with one": (pd.Series(GUSTS, name="gust").to_csv(), []),
    "years across": (
        "year," + ",".join(str(y) for y, _ in YEARLY) + "\ngust," + ",".join(map(str, GUSTS)),
        [],
    ),
    "a row of units": (lines("gust\nknots", "{1}", YEARLY), []),
    "years with gaps and no header": (lines("", "{} {}", [(2 * y - 2030, g) for y, g in YEARLY]), []),
    "a long preamble": ("Site 7 was read 12 times in 1998\n" * 40 + lines("year,gust", "{},{}", YEARLY), []),
    "a chosen delimiter": (lines("year:gust", "{}:{}", YEARLY), ["--delimiter", ":"]),
    "a chosen header": (lines("1,2\n3,4", "{},{}", YEARLY), ["--header-row", 2, "--value", "#2"]),
    "codes": (
        lines("year,gust", "{},{}", [(2000, "calm"), *YEARLY, (2015, "999.90")]),
        ["--missing", "calm", "--missing", 999.9],
    ),
}


@pytest.mark.parametrize("name", MAXIMA)
def test_maxima_as_programs_and_people_write_them(spall, name):
    text, options = MAXIMA[name]
    fit = spall.json("fit", "extreme", write("data.csv", text), *options)
    assert_gumbel(fit)
    assert not fit["warnings"]


@pytest.mark.parametrize("first", ["<20", "25 m/s", "(25)", "27.8*", "2..5", "calm", "#DIV/0!", "~30"])
@pytest.mark.parametrize("form", ["{1}", "A,{1}", "{0},{1}"])
def test_a_fault_in_the_first_row_is_not_a_header(spall, form, first):
    text = lines(form.replace("A", "site").format("year", "gust"), form, [(2000, first), *YEARLY])
    spall.refuses(
        "fit", "extreme", write("data.csv", text), saying=f"data.csv:2: '{first}' in 'gust' is not a number"
    )


def test_the_whole_file_decides_the_delimiter(spall):
    loads = [100 + i * 7919 % 800 for i in range(5000)]
    late_remark = write("data.csv", lines("load;remark", "{}", [(load,) for load in loads]) + "555;wet\n")
    assert_gumbel(spall.json("fit", "extreme", late_remark), [*loads, 555])
    late_comma = write("data.csv", lines("load", "{}", [(load,) for load in loads]) + "555,5\n")
    assert_gumbel(spall.json("fit", "extreme", late_comma), [*loads, 555.5])


def test_a_space_in_thousands(spall):
    loads = [1412, 2388, 1455, 1431, 2397, 1502]
    grouped = [(f"{load:,}".replace(",", " "),) for load in loads]
    assert_gumbel(spall.json("fit", "extreme", write("data.csv", lines("load", "{}", grouped))), loads)
    spall.refuses(
        "fit", "extreme", write("data.csv", lines("peak load", "{}", grouped)), saying="--delimiter none"
    )
    assert_gumbel(spall.json("fit", "extreme", "data.csv", "--delimiter", "none"), loads)


def test_a_point_in_thousands(spall):
    flows = [980, 1250, 1410, 875, 1120, 1630, 1045]
    data = write("data.csv", lines("Jahr;Abfluss", "{};{:,}", enumerate(flows, 2001)).replace(",", "."))
    spall.refuses("fit", "extreme", data, saying="--decimal comma if its mark is for thousands")
    assert_gumbel(spall.json("fit", "extreme", data, "--decimal", "comma"), flows)


@pytest.mark.parametrize("footer", ["All years,30.2", "2001-2014,30.2", "50-yr,33", ",26.6"])
def test_a_closing_row_with_no_year(spall, footer):
    fit = spall.json("fit", "extreme", write("data.csv", lines("year,gust", "{},{}", YEARLY) + footer))
    assert_gumbel(fit)
    assert "data.csv:16: left out" in fit["warnings"][0]


@pytest.mark.parametrize("kind", ["extreme", "phase-type"])
def test_values_that_step_by_one_are_no_index(spall, kind):
    data = write("data.csv", lines("age,bridges", "{},{}", enumerate([1, 3, 7, 12, 9, 4, 2], 20)))
    spall.refuses("fit", kind, data, saying="--value")
    spall.refuses("fit", kind, write("data.csv", lines("year", "{}", YEARLY)), saying="--value")


def test_several_values_to_a_year(spall):
    rows = [(year, month, gust + month / 7) for year, gust in YEARLY for month in range(1, 13)]
    fit = spall.json("fit", "extreme", write("data.csv", lines("year,month,gust", "{},{},{}", rows)))
    assert "count months" in fit["warnings"][0]
    rows = [(site, year, gust + len(site)) for year, gust in YEARLY for site in ("N", "SE")]
    fit = spall.json("fit", "extreme", write("data.csv", lines("station,year,gust", "{},{},{}", rows)))
    assert "'station' is not used" in fit["warnings"][0]


@pytest.mark.parametrize(
    ("header", "cells", "saying"),
    [
        ("freq", [1, 2, 1, 1, 3, 1, 2, 1, 1, 4], "how often"),
        ("Anzahl", [1, 2, 1, 1, 3, 1, 2, 1, 1, 4], "--value"),
        ("no_of_bearings", [1, 2, 1, 1, 3, 1, 2, 1, 1, 4], "how often"),
        ("censored", [1] * 10, "censored"),
        ("event", [1, 1, 0, 1, 0, 1, 0, 0, 1, 0], "censored"),
        ("code", "FFSFSFSSFS", "censored"),
        ("remark", [""] * 9 + ["runout"], "censored"),
    ],
)
def test_lives_beside_a_count_or_a_status(spall, header, cells, saying):
    data = write("data.csv", lines(f"hours,{header}", "{},{}", zip(LIVES, cells, strict=True)))
    spall.refuses("fit", "phase-type", data, saying=saying)
    fit = spall.json("fit", "phase-type", data, "--ignore", header, "--order", 1)
    assert fit["parameters"]["rates"] == pytest.approx([1 / np.mean(LIVES)])


def test_lives_beside_their_numbers_and_conditions(spall):
    rows = [(i, 60 + 20 * (i % 2), life, "failed") for i, life in enumerate(LIVES, 1)]
    fit = spall.json(
        "fit",
        "phase-type",
        write("data.csv", lines("no,temperature,hours,state", "{},{},{},{}", rows)),
        "--order",
        1,
    )
    assert (fit["columns"], fit["unused_columns"]) == ({"value": "hours"}, ["no", "temperature", "state"])


@pytest.mark.parametrize(
    ("options", "saying"),
    [
        (["--delimiter", "ab"], "--delimiter: unknown value"),
        (["--header-row", 99], "holds nothing"),
        (["--header-row", -1], "0 or more"),
        (["--ignore", "other"], "is not a column"),
        (["--ignore", "gust", "--value", "gust"], "both"),
    ],
)
def test_options_that_cannot_hold(spall, options, saying):
    spall.refuses(
        "fit", "extreme", write("data.csv", lines("year,gust", "{},{}", YEARLY)), *options, saying=saying
    )
