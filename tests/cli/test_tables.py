import datetime

import openpyxl
import pytest
from support import slow, write, write_rows

READINGS = {"A": [0, 1.25, 2.5, 4.75, 5.5], "B": [0, 0.75, 3.25, 3.5, 6.25], "C": [0, 2.25, 2.75, 4.5, 4.75]}
ROWS = [(unit, 10 * i, value) for unit, values in READINGS.items() for i, value in enumerate(values)]
BODY = "".join(f"{unit},{time},{value}\n" for unit, time, value in ROWS)
CLEAN = "unit,time,value\n" + BODY
DAYS = [datetime.date(2020, 1, 5) + datetime.timedelta(days) for days in range(0, 50, 10)]


def dated(form):
    return "unit,date,value\n" + "".join(
        f"{unit},{DAYS[time // 10]:{form}},{value}\n" for unit, time, value in ROWS
    )


VARIANTS = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces and units": "unit   time (h)  value [mm]\n" + BODY.replace(",", "   "),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.replace("value", "value (µm)").encode("cp1252"),
    "quotes": "".join(
        ",".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in CLEAN.splitlines()
    ),
    "titles, comments and empty rows": "Bridge 7, north span\nProject,1234\n\n# by gauge\n"
    + CLEAN.replace("B,0", ",,\n# next\nB,0")
    + "Total,,99\n",
    "no header": BODY,
    "other case": "Specimen,TIME (days),Value (mm)\n" + BODY,
    "a row of units": "unit,time,value\n-,h,mm\n" + BODY,
    "missing cells": CLEAN + "A,15,NA\nB,15,\nC,15,#N/A\n",
    "unsorted": "value,time,unit\n"
    + "".join(f"{v},{t},{u}\n" for u, t, v in sorted(ROWS, key=lambda row: -row[1])),
    "repeated header": CLEAN.replace("B,0,", "unit,time,value\nB,0,"),
    "a column for each unit": "time,A,B,C\n"
    + "".join(f"{10 * i},{a},{b},{c}\n" for i, (a, b, c) in enumerate(zip(*READINGS.values(), strict=True))),
    "a row for each unit": "unit,0,10,20,30,40\n"
    + "".join(f"{unit},{','.join(map(str, values))}\n" for unit, values in READINGS.items()),
    "rows without labels": "0,10,20,30,40\n"
    + "".join(",".join(map(str, values)) + "\n" for values in READINGS.values()),
    "ISO dates": dated("%Y-%m-%d"),
    "day first": dated("%d/%m/%Y"),
    "month first": dated("%m/%d/%Y"),
}


def estimates(spall, data, *options):
    fit = spall.json("fit", "gamma", data, "--time-unit", "day", *options)
    return fit["parameters"] | {"count": fit["observations"]}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_table_as_people_save_it(spall, name):
    assert estimates(spall, write("saved.csv", VARIANTS[name])) == pytest.approx(
        estimates(spall, write("clean.csv", CLEAN))
    )


def test_it_says_what_it_skipped(spall):
    estimates(spall, write("data.csv", VARIANTS["titles, comments and empty rows"] + "\n"))
    for phrase in ("2 title rows (lines 1, 2)", "2 comments", "1 closing row", "empty rows"):
        assert phrase in spall.stderr
    estimates(spall, write("data.csv", VARIANTS["missing cells"]))
    assert "3 missing readings" in spall.stderr


def test_workbooks(spall):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Readings")
    for row in [
        ["Bridge 7"],
        [],
        [None, "unit", "date", "value"],
        *([None, u, DAYS[t // 10], v] for u, t, v in ROWS),
    ]:
        sheet.append(row)
    book.save("book.xlsx")
    spall.refuses("fit", "gamma", "book.xlsx", saying=["Readings", "--sheet"])
    assert estimates(spall, "book.xlsx", "--sheet", "readings") == pytest.approx(
        estimates(spall, write("clean.csv", CLEAN))
    )
    with open("book.xlsx", "rb") as whole:
        spall.refuses("fit", "gamma", write("cut.xlsx", whole.read(2000)), saying="damaged")


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("", "is empty"),
        ("unit,time,value\n", "no rows"),
        (CLEAN.replace("2.5", "2.5x"), "data.csv:4: '2.5x' in 'value' is not a number"),
        (CLEAN.replace("2.5", "2,5"), "data.csv:4: has 4 cells"),
        (CLEAN.replace("2.5", '"2.5'), "data.csv:4: a quote opens"),
        (CLEAN + "A,10,1.3\n", "duplicate time"),
        ("time\tvalue\n1\t1,250\n2\t2,500\n3\t3,125\n", "--decimal"),
        ("date,value\n01/02/2020,1\n01/03/2020,2\n01/04/2020,4\n", "--date-order"),
        ("unit,time,a,b\n1,0,0,0\n1,1,1,2\n1,2,3,3\n", "--value"),
        ("0,1,2\n1,2,4\n2,5,6\n", "--layout"),
        ("time,a,b,c\ninf,1,2,3\n1,2,3,4\n2,3,5,6\n3,5,6,9\n", "data.csv:2: 'inf' in 'time'"),
        ("date,value\n43845,1\n43900,2\n44000,4\n", "day number"),
        (b"\x00\x01\x02\x00\x00\x00binary", "not a text file"),
    ],
)
def test_an_ambiguous_or_broken_table_is_refused_with_the_cause(spall, text, saying):
    spall.refuses("fit", "gamma", write("data.csv", text), saying=saying)


def test_one_column_with_commas(spall):
    plain = spall.json("fit", "extreme", write("a.csv", "4.5\n3.25\n6.5\n5.75\n"))["parameters"]
    assert (
        spall.json("fit", "extreme", write("b.csv", "Sea level\n4,5\n3,25\n6,5\n5,75\n"))["parameters"]
        == plain
    )
    spall.refuses("fit", "extreme", write("d.csv", "year,level\n2001,\n2002,\n2003,\n"), saying="--value")
    spall.refuses("fit", "extreme", write("c.csv", "4,5\n3,25\n6,5\n5,75\n"), saying="ambiguous")
    assert spall.json("fit", "extreme", "c.csv", "--decimal", "comma")["parameters"] == plain


def test_decimal_commas_between_spaces_that_could_part_thousands(spall):
    text = "0,5 120,3\n1,5 131,9\n2,5 140,2\n3,5 158,8\n4,5 163,1\n"
    spall.refuses("fit", "gamma", write("data.txt", text), saying=["ambiguous", "--delimiter space"])
    expected = estimates(spall, write("points.txt", text.replace(",", ".")))
    assert estimates(spall, "data.txt", "--delimiter", "space") == expected
    assert estimates(spall, "data.txt", "--decimal", "comma") == expected


def test_a_percent_sign_in_a_cell_is_refused_with_the_cause(spall):
    text = "time,loss\n0,0\n1,0.2%\n2,0.5\n3,0.6\n4,1.1\n"
    spall.refuses("fit", "gamma", write("data.csv", text), saying=["data.csv:3", "percentage"])


def test_where_filters_rows(spall):
    assert estimates(spall, write("clean.csv", CLEAN), "--where", "unit=a", "--where", "Unit=C")["count"] == 8
    spall.refuses("fit", "gamma", "clean.csv", "--where", "unit=D", saying="no row has")


@slow
def test_a_million_rows_and_the_size_limit(spall):
    data = write_rows("large.csv", "year,load", ((i, 1 + i * 7919 % 1000 / 100) for i in range(1_000_000)))
    assert spall.json("fit", "extreme", data)["observations"] == 1_000_000
    with open("huge.csv", "wb") as file:
        file.truncate(257 << 20)
    spall.refuses("fit", "extreme", "huge.csv", saying="limit of 256 MB")


SLICES = "5,0.515,0.434\n15,0.404,0.3\n25,0.283,0.174\n35,0.198,0.1\n"
DATED = "2008-06-15,0,0,0\n2010-06-15,2,0.55,0.25\n2012-06-15,4,0.82,0.44\n2014-06-15,6,0.99,0.56\n"


@pytest.mark.parametrize(
    ("command", "text", "saying"),
    [
        ("gamma", "date,since,A,B\n" + DATED, "straight line"),
        (
            "gamma",
            "time A,loss A,time B,loss B\n0,0,0,0\n2,0.5,3,0.2\n4,0.8,5,0.6\n6,1,9,0.7\n",
            "pair of columns",
        ),
        ("gamma", ",Tage,Riss\n3,0,0\n8,10,0.21\n13,20,0.35\n18,30,0.62\n", "may number the rows"),
        (
            "gamma",
            "unit,time,loss\nA,0,0.0 mm\nA,2,0.5 mm\nA,4,0.8 mm\n",
            "'0.8 mm' in 'loss' is not a number",
        ),
        ("gamma --origin 0", "time,thickness\n2,11.4\n4,11.1\n6,11\n8,10.6\n", "--origin lies below"),
        ("phase-type", "life,bridges\n10,2\n20,5\n30,40\n40,90\n50,7\n", "seems to count"),
        ("phase-type --value hours", "hours,failed\n100,2\n200,5\n300,40\n400,9\n", "seems to count"),
        ("extreme --value wind", "wind,days\n20,12\n25,5\n30,4\n35,1\n", "seems to count"),
        ("chloride --age 10", "depth_mm,5 years,20 years\n" + SLICES, "named as ages"),
    ],
)
def test_a_column_that_would_change_the_answer_raises_a_question(spall, command, text, saying):
    kind, *options = command.split()
    spall.refuses("fit", kind, write("data.csv", text), *options, saying=saying)


def test_cores_that_are_numbered_under_a_merged_name(spall):
    fits = [
        spall.json("fit", "chloride", write("data.csv", header + SLICES), "--age", 10)["parameters"]
        for header in ("Depth (mm),Chloride (%),\n,1,2\n", "depth_mm,C1,C2\n")
    ]
    assert fits[0] == fits[1]


def test_readings_that_may_be_misread_get_a_warning(spall):
    loads = write("loads.csv", "Jahr;Last\n2000;1.245\n2001;1.310\n2002;1.180\n2003;1.402\n2004;1.275\n")
    assert "thousands" in spall.json("fit", "extreme", loads)["warnings"][0]
    assert spall.json("fit", "extreme", loads, "--decimal", "comma")["parameters"]["location"] > 1000
    tops = write("tops.csv", "top_depth_mm,C1,C2\n" + SLICES)
    assert "one end of each slice" in spall.json("fit", "chloride", tops, "--age", 10)["warnings"][0]


def test_a_printed_data_frame(spall):
    header, *rows = CLEAN.replace(",", "  ").splitlines()
    printed = "\n".join(["   " + header, *(f"{i}  {row}" for i, row in enumerate(rows))])
    assert estimates(spall, write("printed.txt", printed)) == estimates(spall, write("clean.csv", CLEAN))
