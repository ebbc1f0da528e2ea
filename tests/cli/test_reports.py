import csv
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import job, write_rows

HOSTILE = "=<script>alert(1)</script> \"q\" 'r' & ]]>"
FIXED = job("girder", "resistance.initial=4500")


class Page(HTMLParser):
    def __init__(self, name):
        super().__init__()
        self.tags, self.text = [], ""
        source = Path(name).read_text()
        assert not re.search(r"https?:|src=|href=|url\(|\b(nan|inf)\b", source)
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def svg_text(name):
    assert not re.search(r"\b(nan|inf)\b", Path(name).read_text())
    root = ElementTree.parse(name).getroot()
    assert not any(element.tag.endswith("script") for element in root.iter())
    return "".join(root.itertext())


def test_a_report_holds_its_parts(spall):
    spall(
        "run", *job("chloride", "target.beta=1.3", "time.horizon=30", "chloride.surface=3.5"), "--paths", 500
    )
    spall("report", "results/chloride.h5", "-o", "report.html")
    page = Page("report.html")
    assert page.tags.count("figure") == 4
    for part in (
        "95 % interval",
        "'exact' is consistent",
        "Reliability index",
        "target 1.3",
        "one life",
        "phase-type fit",
        "Time (years)",
        "cover_mm",
        "seed 1",
    ):
        assert part in page.text


@pytest.mark.parametrize(
    "more",
    [
        ["--set", "load.frequency=0"],
        ["--set", "load.frequency=100", "--set", "load.dead=9000"],
        ["--set", "time.horizon=1"],
        ["--method", "importance"],
    ],
    ids=["pf of 0", "pf of 1", "one point", "weighted"],
)
def test_edge_cases_draw(spall, more):
    spall("run", *FIXED, *more, "--paths", 5000)
    for name in ("report.html", "curve.svg"):
        spall("report", "results/girder.h5", "-o", name)
    assert "is consistent" in Page("report.html").text
    assert "Probability of failure" in svg_text("curve.svg")


def test_sweeps_and_overlays(spall):
    spall(
        "sweep",
        *job("crack-risk"),
        "--method",
        "exact",
        "--vary",
        "crack.initial=1:2.8:0.6",
        "--vary",
        "current.initial=0:4:2",
        "-o",
        "map.h5",
    )
    spall("report", "map.h5", "-o", "map.svg")
    assert "Pf = 0.05" in svg_text("map.svg")
    assert "not crossed" not in svg_text("map.svg")
    spall("sweep", *FIXED, "--vary", "load.dead=10:300:10", "--paths", 2000, "-o", "family.h5")
    spall("report", "family.h5", "--no-verify", "-o", "family.html")
    assert "dead = 300" in Page("family.html").text
    assert "elasticity" in Page("family.html").text
    spall("run", *FIXED, "--paths", 2000, "-o", "first.h5")
    spall("solve", *FIXED, "--set", "load.dead=500", "-o", "second.h5")
    spall("report", "first.h5", "second.h5", "-o", "both.svg")
    assert "first" in svg_text("both.svg") and "second" in svg_text("both.svg")
    spall.refuses("report", "first.h5", "-o", "report.pdf", saying=".html or .svg")


def test_users_text_stays_text(spall):
    spall("run", *FIXED, "--set", f"title={HOSTILE}", "--set", f"time.unit={HOSTILE}", "--paths", 500)
    for name in ("report.html", "curve.svg"):
        spall("report", "results/girder.h5", "-o", name)
    assert "script" not in Page("report.html").tags
    assert HOSTILE in Page("report.html").text
    assert HOSTILE in svg_text("curve.svg")

    quoted = '"' + HOSTILE.replace('"', '""') + '"'
    data = write_rows(
        "data.csv", f"unit,time,{quoted}", [(quoted, time, time + time % 3 / 4) for time in range(12)]
    )
    spall("fit", "gamma", data, "--plot", "fit.svg")
    assert HOSTILE in svg_text("fit.svg")
    rows = list(
        csv.DictReader(spall("forecast", data, "--format", "csv", "--plot", "forecast.html").splitlines())
    )
    assert rows[0]["unit"] == "'" + HOSTILE
    assert "script" not in Page("forecast.html").tags
