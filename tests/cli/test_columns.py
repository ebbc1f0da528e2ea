"""Which columns and rows hold readings over time: only on evidence, and else with a question."""

import datetime

import numpy as np
import pandas as pd
import pytest
from records import LONG, PATHS, TIMES, WIDE, assert_gamma, lines
from support import write

FRAME = pd.DataFrame(LONG, columns=["unit", "time", "wear"])
NUMBERED = [(i, *row) for i, row in enumerate(LONG, 1)]
ACROSS = [(unit, *path) for unit, path in PATHS.items()]
SEVEN = ",{}" * 7
# Two bridges have a beam 1.
PLACED = [({"A": "N", "B": "N", "C": "S"}[u], {"A": 1, "B": 2, "C": 1}[u], t, v) for u, t, v in LONG]


def once(rows, *places):
    return [[cell if i not in places or row[-2] == 0 else "" for i, cell in enumerate(row)] for row in rows]


RECORDS = {
    "R's write.table": lines('"unit" "time" "wear"', '"{}" "{}" {} {}', NUMBERED),
    "the same unquoted": lines("unit\ttime\twear", "{}\t{}\t{}\t{}", NUMBERED),
    "R's write.csv2": lines('"";"unit";"time";"wear"', '"{}";"{}";{};{}', NUMBERED).replace(".", ","),
    "R's names for years": lines('"id",' + ",".join(f'"X{2000 + t}"' for t in TIMES), '"{}"' + SEVEN, ACROSS),
    "pandas": FRAME.to_csv(),
    "pandas, shuffled": FRAME.sample(frac=1, random_state=1).to_csv(),
    "pandas, saved twice": FRAME.reset_index(names="Unnamed: 0").to_csv(),
    "a pivot": FRAME.pivot(index="time", columns="unit", values="wear").to_csv(),
    "a pivot with three header rows": FRAME.pivot(index="time", columns="unit").to_csv(),
    "the same across": FRAME.pivot(index="unit", columns="time").to_csv(),
    "times as an index with no name": pd.DataFrame(PATHS, index=TIMES).to_csv(),
    "NumPy's header": lines("# time A B C", "{} {} {} {}", WIDE),
    "Markdown": lines("| unit | time | wear |\n|:---|---:|---:|", "| {} | {} | {} |", LONG),
    "an id for each row": lines("id,specimen,time,wear", "{},{},{},{}", NUMBERED),
    "a column of mm": lines("specimen,time,wear,unit", "{},{},{},mm", LONG),
    "units that start with #": lines(
        "bar,time,wear", "#{}{},{},{}", [(ord(u), "", t, v) for u, t, v in LONG]
    ),
    "bars in remarks": lines("unit,time,wear,remark", "{},{},{},1|2|3", LONG),
    "commas in names": lines("unit;time;wear", "Pier, north, {};{};{}", LONG),
    "thin spaces": lines("unit\u2003time\u2003wear", "{}\u2009{}\u00a0\u00a0{}", LONG),
    "invisible marks": lines("unit,time\u200b,wear", "{},{},{}\u3000", LONG).replace(
        "B,4", "\u200eB\ufeff,4"
    ),
    "a doubled space": lines("unit,time,wear", "Pier {},{},{}", LONG).replace("Pier B,4", "Pier  B,4"),
    "two identifiers": lines("bridge,beam,time,wear", "{},{},{},{}", PLACED),
    "the same, with no time in common": lines(
        "site,unit,time,wear", "{},{},{},{}", [(b, n, t + 101 * (b == "S"), v) for b, n, t, v in PLACED]
    ),
    "the same, named once": lines("bridge,unit,time,wear", "{},{},{},{}", once(PLACED, 0, 1)),
    "a condition named like a reading": lines(
        "unit,time,load level,wear", "{},{},{},{}", [(u, t, ord(u), v) for u, t, v in LONG]
    ),
    "a year of building": lines(
        "unit,year built,inspection year,wear", "{},1990,{},{}", [(u, 2000 + t, v) for u, t, v in LONG]
    ),
    "units named X, Y and Z": lines("time,X,Y,Z", "{},{},{},{}", WIDE),
    "a mean value": lines(
        "time,A,B,C,mean value", "{},{},{},{},{}", [(*row, np.mean(row[1:])) for row in WIDE]
    ),
    "rows of limits and means": lines(
        "unit,0,2,4,6,8,10,12", "{}" + SEVEN, [("Limit", *[3] * 7), *ACROSS, ("Mean", *TIMES)]
    ),
    "times with their unit": lines("specimen," + ",".join(f"{t} h" for t in TIMES), "{}" + SEVEN, ACROSS),
    "names that pandas numbered": lines("time,loss,loss.1,loss.2", "{},{},{},{}", WIDE),
    "a pivot with margins": FRAME.pivot_table("wear", "time", "unit", margins=True).to_csv(),
    "a pivot of two levels": pd.DataFrame(PLACED, columns=["bridge", "beam", "time", "wear"])
    .pivot(index="time", columns=["bridge", "beam"], values="wear")
    .to_csv(),
    "an id beside a beam": lines("id,beam,time,wear", "{},{},{},{}", NUMBERED),
    "units named like summaries": lines("unit,time,wear", "{},{},{}", LONG)
    .replace("A", "Max Street")
    .replace("B", "#4"),
    "dashes for units": lines("unit,time,wear\n,-,-", "{},{},{}", once(LONG, 0)),
    "hours and minutes": lines("unit,time,wear", "{},{}:00:00,{}", LONG),
    "pandas' durations": FRAME.assign(time=pd.to_timedelta(FRAME.time + 20, "h")).to_csv(index=False),
}


@pytest.mark.parametrize("name", RECORDS)
def test_records_as_programs_and_people_write_them(spall, name):
    assert_gamma(spall.json("fit", "gamma", write("data.csv", RECORDS[name])))


@pytest.mark.parametrize(
    ("header", "extra", "saying"),
    [
        ("temperature", [20, 21, 19, 22, 20, 21, 23], "something else"),
        ("D", [3] * 7, "constant"),
        ("D", range(7), "counts the rows"),
        ("D", [24 * t for t in TIMES], "straight line"),
        ("D", [round(np.mean(row[1:]), 3) for row in WIDE], "mean of the others"),
    ],
)
def test_a_column_that_may_be_no_unit(spall, header, extra, saying):
    rows = [(*row, cell) for row, cell in zip(WIDE, extra, strict=True)]
    data = write("data.csv", lines(f"time,A,B,C,{header}", "{},{},{},{},{}", rows))
    spall.refuses("fit", "gamma", data, saying=[saying, f"--ignore {header}"])
    assert_gamma(spall.json("fit", "gamma", data, "--ignore", header))
    assert spall.json("fit", "gamma", data, "--layout", "columns", "--decreases", "skip")["units"] == 4


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        (pd.DataFrame(PATHS).to_csv(), "which column is the time"),
        (pd.DataFrame(PATHS).to_csv(index=False), "which column is the time"),
        (
            lines("beam,age,water_level,pit_mm", "{},{},{},{}", [(u, t, 7 * t % 5, v) for u, t, v in LONG]),
            "--value",
        ),
        (
            lines("time,A,B,C,D", "{},{},{},{},{:.2f}", [(*row, sum(row[1:])) for row in WIDE]),
            "sum of the others",
        ),
        (lines("time,crack,current", "{},{},{}", WIDE), "something else"),
        (lines("variable,unit,time,value", "{},{},{},{}", PLACED), "--unit unit --unit variable"),
        (
            lines("specimen,time,wear,unit", "{},{},{},mm", LONG).replace("1.37,mm", "1.37,cm"),
            "several units",
        ),
        (
            lines("unit,time,wear", "{},{},{}", LONG).replace("B,4", ",4"),
            "data.csv:11: the cell in 'unit' is empty",
        ),
        (lines("unit,time,wear", "{},{},{}", LONG).replace("0.59", "-999"), "data.csv:11: -999"),
    ],
)
def test_records_that_raise_a_question(spall, text, saying):
    spall.refuses("fit", "gamma", write("data.csv", text), saying=saying)


def test_a_unit_of_several_columns(spall):
    data = write("data.csv", lines("owner,unit,time,wear", "{},{},{},{}", once(PLACED, 0, 1)))
    spall.refuses("fit", "gamma", data, saying="--unit unit --unit owner")
    fit = spall.json("fit", "gamma", data, "--unit", "owner", "--unit", "unit")
    assert_gamma(fit)
    assert fit["columns"]["unit"] == ["owner", "unit"]
    assert spall.json("fit", "gamma", data, "--where", "owner=N")["observations"] == 12


def test_what_is_left_over_is_named(spall):
    rows = [(*row, "repaired" if row[1] > 8 else "ok", "Ann") for row in LONG]
    data = write(
        "data.csv", lines("unit;time (h);wear_mm;status;by", "{};{};{};{};{}", rows).replace(".", ",")
    )
    text = spall("fit", "gamma", data)
    for phrase in (
        "21 rows",
        "lines 2 to 22",
        "semicolon",
        "decimal comma",
        "'time (h)' (hours)",
        "(mm)",
        "not used: 'status', 'by'",
    ):
        assert phrase in text
    assert "'status' is not used" in spall.stderr
    spall("forecast", data, "--format", "csv", "--lags", 1)
    assert "semicolon" in spall.stderr
    fit = spall.json("forecast", data, "--ignore", "status", "--lags", 1)
    assert (fit["column_units"], fit["rows_used"], fit["warnings"]) == (
        {"time": "hours", "value": "mm"},
        21,
        [],
    )


def test_names_that_differ_only_in_case(spall):
    text = lines("unit,time,wear", "Pier {},{},{}", LONG).replace("Pier C,1", "pier C,1")
    assert "'Pier C' and 'pier C'" in spall.json("fit", "gamma", write("data.csv", text))["warnings"][0]


def test_readings_under_a_limit_of_detection(spall):
    text = lines("unit,time,wear", "{},{},{}", [("A", -2, "<0.01"), ("B", -2, "< LOD"), *LONG])
    fit = spall.json("fit", "gamma", write("data.csv", text))
    assert_gamma(fit)
    assert "limit of detection (line 2, 3)" in fit["warnings"][0]


def dated(form, start=2008, day=15):
    return lines(
        "unit,date,wear",
        "{},{:" + form + "},{}",
        [(u, datetime.date(start + t, 6, day), v) for u, t, v in LONG],
    )


@pytest.mark.parametrize("start", [1962, 1994, 2008])
@pytest.mark.parametrize(
    "form",
    ["%d-%b-%y", "%m/%d/%y", "%d.%m.%y", "%b-%y", "%d%b%Y", "%Y%m%d", "%m/%Y", "%m.%Y", "%Y年%m月%d日"],
)
def test_dates_in_any_century(spall, form, start):
    assert_gamma(spall.json("fit", "gamma", write("data.csv", dated(form, start))), tolerance=2e-3)
    assert f"since {start}-06" in spall.stderr


def test_dates_that_leave_their_order_open(spall):
    for form in ("%y-%m-%d", "%y/%m/%d"):
        spall.refuses("fit", "gamma", write("data.csv", dated(form)), saying=["first or last", "ymd"])
        assert_gamma(spall.json("fit", "gamma", "data.csv", "--date-order", "ymd"), tolerance=2e-3)
    spall.refuses("fit", "gamma", write("data.csv", dated("%d/%m/%y", day=3)), saying="day or the month")


def test_a_date_as_the_origin(spall):
    text = "".join(line for line in dated("%Y-%m-%d").splitlines(keepends=True) if "2008" not in line)
    spall.refuses("fit", "gamma", write("data.csv", text), "--origin", 0, saying="--origin-time")
    assert_gamma(
        spall.json("fit", "gamma", "data.csv", "--origin", 0, "--origin-time", "2008-06-15"), tolerance=2e-3
    )


def test_units_of_time_and_of_width(spall):
    merged = write("data.csv", lines(",Age (months)\nunit,0,2,4,6,8,10,12", "{}" + SEVEN, ACROSS))
    assert spall.json("fit", "gamma", merged)["time_unit"] == "month"
    assert (
        "calls the same numbers years"
        in spall.json("fit", "gamma", merged, "--time-unit", "year")["warnings"][0]
    )

    def growth(unit, size):
        rows = [(u, t, v / size) for u, t, v in LONG]
        return spall.json(
            "fit", "crack-growth", write("data.csv", lines(f"crack,year,width_{unit}", "{},{},{}", rows))
        )

    assert growth("in", 25.4)["parameters"]["noise_mm"] == pytest.approx(
        growth("mm", 1)["parameters"]["noise_mm"]
    )
