"""The cases of a study are the ones that the user meant."""

import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from support import job, write


def values(spall, arguments, *study):
    sweep = spall.json("sweep", *arguments, *study, "--paths", 64)
    return [list(case["values"].values()) for case in sweep["cases"]]


@pytest.mark.parametrize(
    ("arguments", "header", "cell", "meant"),
    [
        (job("chloride"), "chloride.cover_mm.mean (cm)", 6, 60),
        (job("chloride"), "chloride.cover_mm.mean [in]", 2, 50.8),
        (job("chloride"), "chloride.cover_mm.mean (mm)", 45, 45),
        (job("chloride"), "chloride.cover_mm.cov (%)", 15, 0.15),
        (job("chloride"), "chloride.diffusion_m2_s.mean (mm²/year)", 31.536, 1e-12),
        (job("chloride"), "chloride.ageing (-)", 0.3, 0.3),
        (job("chloride"), "time.horizon (months)", 120, 10),
        (job("chloride", "time.unit=month"), "time.horizon (years)", 10, 120),
        (job("girder"), "degradation.mean_loss (%)", 0.5, 0.005),
        (job("girder"), "degradation.mean_loss (%/year)", 0.5, 0.005),
        (job("girder"), "load.frequency (per month)", 1, 12),
        (job("crack-risk"), "current.initial (mA/m2)", 20, 2),
    ],
)
def test_a_unit_in_a_header_is_converted(spall, arguments, header, cell, meant):
    assert values(spall, arguments, "--cases", write("cases.csv", f"{header}\n{cell}\n")) == [
        [pytest.approx(meant)]
    ]


def test_a_row_of_units_counts_too(spall):
    table = write("cases.csv", "chloride.cover_mm.mean,time.horizon\ncm,months\n6,120\n8,120\n")
    assert values(spall, job("chloride"), "--cases", table) == [[60, 10], [80, 10]]


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("chloride", "chloride.cover_mm.mean (years)"),
        ("chloride", "chloride.cover_mm.mean (furlong)"),
        ("chloride", "chloride.cover_mm.mean (%)"),
        ("fib-splash", "chloride.temperature_k (°C)"),
        ("girder", "load.dead (%)"),
        ("weibull-gamma", "initiation.scale (days)"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(spall, name, header):
    table = write("cases.csv", f"{header}\n20\n30\n")
    spall.refuses("sweep", *job(name), "--cases", table, saying=["cases.csv", "cannot convert"])


def test_a_unit_of_the_users_own_is_taken_with_a_warning(spall):
    table = write("cases.csv", "chloride.surface.mean (% of cement)\n2\n")
    assert values(spall, job("chloride"), "--cases", table) == [[2]]
    assert "must give that key in % of cement too" in spall.stderr


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("cases.xlsx")
    return "cases.xlsx"


def test_percent_in_a_workbook_is_ambiguous(spall):
    table = workbook(["degradation.mean_loss (%)"], [0.005], [0.01])
    spall.refuses("sweep", *job("girder"), "--cases", table, saying="ambiguous")


def test_formulas_that_were_saved_as_0_are_refused(spall):
    """XlsxWriter writes 0 for each, and asks for a calculation on opening."""
    with zipfile.ZipFile(workbook(["degradation.scale"], [0.03], ["=A2*2"])) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    assert b'fullCalcOnLoad="1"' in parts["xl/workbook.xml"]

    def with_value(text):
        with zipfile.ZipFile("filled.xlsx", "w") as book:
            for name, part in parts.items():
                book.writestr(
                    name,
                    part.replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>").replace(b"<v/>", text)
                    if name == sheet
                    else part,
                )
        return "filled.xlsx"

    spall.refuses(
        "sweep", *job("girder"), "--cases", with_value(b"<v>0</v>"), saying=["filled.xlsx:3", "formula"]
    )
    assert values(spall, job("girder"), "--cases", with_value(b"<v>0.06</v>")) == [[0.03], [0.06]]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("load.intensity.mean", "load.intensity"),
        ("load.intensity", "load.intensity.mean"),
        ("target.beta", "target.pf"),
        ("target.annual_pf", "target.pf"),
        ("crack.coefficients[0]", "crack.coefficients.0"),
    ],
)
def test_keys_that_overlap_are_refused(spall, first, second):
    varied = ["--vary", f"{first}=0.1,0.2", "--vary", f"{second}=0.3"]
    spall.refuses("sweep", *job("girder"), *varied, saying=["overlap", first, second])
    spall.refuses("sweep", *job("girder"), *varied, "--one-at-a-time", saying="overlap")
    spall.refuses(
        "design", *job("girder"), *varied[:2], "--for", second, "--between", "0.1,0.2", saying="overlap"
    )
    if "[" not in first:
        table = write("cases.csv", f"{first},{second}\n0.1,0.3\n")
        spall.refuses("sweep", *job("girder"), "--cases", table, saying="overlap")


@pytest.mark.parametrize("first", [1766200000001, 2**53 - 2, 2**63 - 4])
def test_large_seeds_keep_their_digits(spall, first):
    seeds = list(range(first, first + 4))
    table = write("cases.csv", "simulation.seed\n" + "".join(f"{seed}\n" for seed in seeds))
    for study in (["--vary", f"simulation.seed={seeds[0]}:{seeds[-1]}:1"], ["--cases", table]):
        assert [
            case["seed"] for case in spall.json("sweep", *job("girder"), *study, "--paths", 64)["cases"]
        ] == seeds


def test_a_range_keeps_its_end_and_its_round_values(spall):
    assert values(spall, job("girder"), "--vary", "load.dead=-0.3:0.3:0.1") == [
        [k / 10] for k in range(-3, 4)
    ]
    assert len(values(spall, job("girder"), "--vary", "load.dead=1000000:1000000.003:0.001")) == 4
    spall.refuses(
        "sweep", *job("girder"), "--vary", "load.dead=1e15:1000000000000001:0.01", saying="lost in rounding"
    )


def test_a_number_in_place_of_a_law_is_pointed_out(spall):
    values(spall, job("chloride"), "--vary", "chloride.cover_mm=30,40")
    assert "'chloride.cover_mm.mean'" in spall.stderr


def test_a_map_over_horizons_names_no_single_year_and_is_valid(spall):
    grid = ["--vary", "time.horizon=10,20", "--vary", "load.dead=0,500"]
    values(spall, job("girder", 'title="a\\uFFFFb\\uFFFE"'), *grid, "-o", "map.h5")
    spall("report", "map.h5", "--no-verify", "-o", "map.svg")
    text = "".join(ElementTree.parse(Path("map.svg")).getroot().itertext())
    assert "a\ufffdb\ufffd: Pf at each case's last time" in text and "year 10" not in text
