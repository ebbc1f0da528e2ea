"""Workbooks from several programs, and their number formats by ECMA-376 Part 1, 18.8.30."""

import datetime
import resource
import shutil
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from records import FILES, LONG, WIDE, assert_gamma
from support import slow

DATED = [
    (f"Pier {unit}", datetime.datetime(2020, 1, 5) + datetime.timedelta(time), value)
    for unit, time, value in LONG
]
FRAME = pd.DataFrame(DATED, columns=["unit", "date", "wear"])
FIRST_DAY = 43835


def workbook(rows, time_format=None, finish=lambda sheet: None, **options):
    with xlsxwriter.Workbook("book.xlsx", options) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
            if time_format is not None and i > 0:
                sheet.write(i, 1, row[1], book.add_format({"num_format": time_format}))
        finish(sheet)
    return "book.xlsx"


def rewritten(name, part, old, new):
    with (
        zipfile.ZipFile(name) as source,
        zipfile.ZipFile("changed.xlsx", "w", zipfile.ZIP_DEFLATED) as changed,
    ):
        assert old in source.read(part)
        for entry in source.namelist():
            changed.writestr(
                entry, source.read(entry).replace(old, new) if entry == part else source.read(entry)
            )
    return "changed.xlsx"


def timed(times):
    return [("unit", "time", "wear"), *((unit, times(time), value) for unit, time, value in LONG)]


def daily_fit(spall, data):
    return spall.json("fit", "gamma", data, "--time-unit", "day")


def test_one_table_from_each_program_gives_one_fit(spall):
    FRAME.to_csv("table.csv", index=False)
    expected = daily_fit(spall, "table.csv")
    assert_gamma(expected)
    for engine in ("openpyxl", "xlsxwriter"):
        FRAME.to_excel("pandas.xlsx", index=False, engine=engine)
        assert daily_fit(spall, "pandas.xlsx") == expected
        FRAME.to_excel("numbered.xlsx", engine=engine)
        assert daily_fit(spall, "numbered.xlsx") == expected | {"unused_columns": ["column 1"]}
        FRAME.set_index(["unit", "date"]).to_excel("merged.xlsx", engine=engine)
        assert daily_fit(spall, "merged.xlsx") == expected
    for options in ({}, {"constant_memory": True}, {"date_1904": True}):
        assert daily_fit(spall, workbook([list(FRAME), *DATED], "dd.mm.yy", **options)) == expected
    # LibreOffice 7.4 saved this one from merged.xlsx.
    assert daily_fit(spall, FILES / "libreoffice.xlsx") == expected


@slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_libreoffice_that_is_installed(spall, tmp_path):
    FRAME.to_csv("table.csv", index=False)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "table.csv"],
        check=True,
        capture_output=True,
        timeout=300,
    )
    assert daily_fit(spall, "table.xlsx") == daily_fit(spall, "table.csv")


def with_built_in_format(number, times):
    return rewritten(workbook(timed(times), 14), "xl/styles.xml", b'numFmtId="14"', b'numFmtId="%d"' % number)


def test_every_built_in_format(spall):
    either = [34, 35, 52, 53, 55, 56]
    for number in [
        *range(14, 18),
        22,
        *range(27, 32),
        *either,
        36,
        50,
        51,
        54,
        57,
        58,
        *range(71, 75),
        77,
        81,
    ]:
        fit = spall.json("fit", "gamma", with_built_in_format(number, lambda time: FIRST_DAY + 365 * time))
        assert_gamma(fit)
    for number in [*range(18, 22), 32, 33, *either, 45, 46, 47, 75, 76, 78, 79, 80]:
        assert_gamma(spall.json("fit", "gamma", with_built_in_format(number, lambda time: time / 24)))
    for number in [1, 4, 11, 13, 37, 40, 48, 49, 59, 70]:
        assert_gamma(spall.json("fit", "gamma", with_built_in_format(number, lambda time: time)))


@pytest.mark.parametrize(
    ("code", "per_step"),
    [
        *(
            (code, 1)
            for code in [
                '0 "days"',
                r"0\ \d",
                "0_d",
                "0*y",
                "[Red]0.0;[Blue]-0.0",
                "0.0E+00",
                'General" yr"',
                "[$-409]0",
            ]
        ),
        *((code, 1 / 24) for code in ["[h]", "[hh]:mm", "[mm]:ss", "h:mm:ss.000", '[h]" hours a day"']),
        *(
            (code, 365)
            for code in ["mmm", "YYYY-MM-DD", "[$-411]ggge", r"d\.m\.yy\ h:mm;@", "yyyy-mm-dd hh:mm:ss.000"]
        ),
    ],
)
def test_formats_of_ones_own(spall, code, per_step):
    assert_gamma(spall.json("fit", "gamma", workbook(timed(lambda time: (time + 30) * per_step), code)))


def test_elapsed_time_in_another_unit(spall):
    assert_gamma(daily_fit(spall, workbook(timed(lambda time: time), "[h]:mm:ss")))
    assert "read as days" in spall.stderr


def test_merged_cells(spall):
    def merge_names(sheet):
        sheet.merge_range("A1:A2", "time")
        sheet.merge_range("B1:D1", "wear (mm)")

    fit = spall.json("fit", "gamma", workbook([[], [None, "A", "B", "C"], *WIDE], finish=merge_names))
    assert_gamma(fit)
    assert fit["columns"]["time"] == "time"

    def merge_units(sheet):
        for i in range(3):
            sheet.merge_range(1 + 7 * i, 2, 7 + 7 * i, 2, 10 + i)

    rows = [("time", "wear", "rig"), *((time, value) for _, time, value in LONG)]
    assert_gamma(spall.json("fit", "gamma", workbook(rows, finish=merge_units)))


def test_formulas_without_values_matter_only_where_they_are_read(spall):
    book = openpyxl.Workbook()
    for row in [("time", "A", "B", "C", "Mean"), *((*row, "=AVERAGE(B2:D2)") for row in WIDE)]:
        book.active.append(row)
    book.save("book.xlsx")
    assert_gamma(spall.json("fit", "gamma", "book.xlsx"))
    spall.refuses(
        "fit", "gamma", "book.xlsx", "--value", "Mean", saying="book.xlsx:2: a formula has no stored value"
    )
    for place, cell in ((0, '="A"'), (1, "=1+1"), (2, "=0.19")):
        rows = [list(row) for row in timed(lambda time: time)]
        rows[2][place] = cell
        spall.refuses("fit", "gamma", workbook(rows), saying="book.xlsx:3: a formula has no stored value")


def test_percentages_are_said_to_be_shares(spall):
    rows = [("year", "loss"), *((year, share) for year, share in enumerate([0.01, 0.025, 0.03, 0.052]))]
    assert "shows as %" in spall("fit", "gamma", workbook(rows, "0.0%"))


def test_years_that_are_formatted_as_dates_get_a_warning(spall):
    rows = [("loss", "year"), *((loss, 2001 + i) for i, loss in enumerate([0.01, 0.025, 0.03, 0.052]))]
    fit = spall.json("fit", "gamma", workbook(rows, "yyyy-mm-dd"))
    assert "formatted as dates" in " ".join(fit["warnings"])


@slow
def test_memory_follows_the_cells_that_hold_something(spall):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

    def padded(part, end, filling):
        return rewritten(FILES / "plain.xlsx", part, end, filling + end)

    sheet, options = "xl/worksheets/sheet1.xml", ["--threads", 1]
    empty = padded(sheet, b"</sheetData>", (b"<row>" + b"<c/>" * 16000 + b"</row>") * 400)
    assert "42 observations" in spall("fit", "gamma", empty, *options, preexec_fn=limit_memory)
    for part, end, filling, saying in [
        (sheet, b"</sheetData>", b'<row><c r="XFD1"><v>1</v></c></row>' * 100_000, "blank cells"),
        (sheet, b"</sheetData>", b"<a>" * 10_000_000, "damaged"),
        (sheet, b"</sheetData>", b"<!--" + b" " * 100_000_000 + b"-->", "damaged"),
        ("xl/sharedStrings.xml", b"</sst>", b"<si/>" * 10_000_000, "limit"),
    ]:
        spall.refuses(
            "fit", "gamma", padded(part, end, filling), *options, saying=saying, preexec_fn=limit_memory
        )
