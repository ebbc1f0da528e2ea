"""Tables of cores as laboratories lay them out."""

import pytest
from records import CORES, DEPTHS, RANGES, assert_cores, lines, profile
from support import write

CONTENTS = [profile(*core) for core in CORES]
PLACES = [("N", 1), ("N", 2), ("S", 1), ("S", 2)]
SIX = ",{}" * 6
ACROSS = [(*place, *contents) for place, contents in zip(PLACES, CONTENTS, strict=True)]


def slices(depths):
    return [
        (*place, depth, content)
        for place, contents in zip(PLACES, CONTENTS, strict=True)
        for depth, content in zip(depths, contents, strict=True)
    ]


TABLES = {
    "ranges with a dash": lines(
        "bridge,core,depth (mm),Cl", "{},{},{},{}", slices([r.replace("-", " \u2013 ") for r in RANGES])
    ),
    "ranges with their unit": lines(
        "site,sample,depth,Cl⁻", "{},{},{} mm,{}", slices([r.replace("-", " to ") for r in RANGES])
    ),
    "two ends": lines(
        "bridge,core,from_mm,to_mm,chloride", "{},{},{},{}", slices([r.replace("-", ",") for r in RANGES])
    ),
    "centimetres with commas": lines(
        "span;core;depth [cm];chloride", "{};{};{};{}", slices(DEPTHS / 10)
    ).replace(".", ","),
    "an end with no name": lines(
        "bridge,core,Depth (mm),,Cl", "{},{},{},{}", slices([r.replace("-", ",") for r in RANGES])
    ),
    "classes": lines(
        "bridge,core,depth_mm,Cl", '{},{},"({}]",{}', slices([r.replace("-", ", ") for r in RANGES])
    ),
    "named once": lines(
        "bridge,core,depth_mm,chloride",
        "{},{},{},{}",
        [row if row[2] == 2.5 else ("", "", *row[2:]) for row in slices(DEPTHS)],
    ),
    "a column each": lines(
        "depth_mm,N1,N2,S1,S2,mean", "{},{},{},{},{},0.1", zip(RANGES, *CONTENTS, strict=True)
    ),
    "numbered columns": lines("depth (mm),1,2,3,4", "{},{},{},{},{}", zip(DEPTHS, *CONTENTS, strict=True)),
    "a row each": lines("bridge,core," + ",".join(f"{r} mm" for r in RANGES), "{},{}" + SIX, ACROSS),
    "the unit in the corner": lines("depth (mm)," + ",".join(map(str, DEPTHS)), "{}{}" + SIX, ACROSS),
}


@pytest.mark.parametrize("name", TABLES)
def test_layouts(spall, name):
    fit = spall.json("fit", "chloride", write("cores.csv", TABLES[name]), "--age", 10)
    assert_cores(fit)
    assert not fit["warnings"]


def test_a_row_for_each_core_with_its_age(spall):
    data = write(
        "cores.csv", lines("core,age (months)," + ",".join(map(str, DEPTHS)), "{}{},120" + SIX, ACROSS)
    )
    spall.refuses("fit", "chloride", data, saying="--depth-unit")
    assert_cores(spall.json("fit", "chloride", data, "--depth-unit", "mm"))
    assert (
        "is not used" in spall.json("fit", "chloride", data, "--depth-unit", "mm", "--age", 20)["warnings"][0]
    )


@pytest.mark.parametrize("written", ["<0.05", "< 0.05", "BDL"])
def test_a_limit_of_detection_does_not_bias_the_profile(spall, written):
    rows = [(*row[:3], written if row[3] < 0.05 else row[3]) for row in slices(DEPTHS)]
    data = write("cores.csv", lines("bridge,core,depth_mm,chloride", "{},{},{},{}", rows))
    assert_cores(spall.json("fit", "chloride", data, "--age", 10))
    assert "limit of detection" in spall.stderr


def test_a_limit_that_the_profile_would_pass_counts_as_a_reading(spall):
    def fit(last):
        rows = zip(DEPTHS, [*CONTENTS[0][:-1], last], strict=True)
        return spall.json(
            "fit", "chloride", write("core.csv", lines("depth_mm,chloride", "{},{}", rows)), "--age", 10
        )

    assert fit("<0.05")["parameters"] == pytest.approx(fit(0.05)["parameters"], rel=1e-6, abs=0)


def test_cores_that_share_a_name(spall):
    data = write("cores.csv", lines("owner,core,depth_mm,chloride", "{},{},{},{}", slices(DEPTHS)))
    spall.refuses("fit", "chloride", data, "--age", 10, saying="--unit core --unit owner")
    assert_cores(spall.json("fit", "chloride", data, "--age", 10, "--unit", "owner", "--unit", "core"))
    warnings = spall.json("fit", "chloride", data, "--age", 10, "--ignore", "owner")["warnings"]
    assert "a depth is repeated in 2 cores: 1 (2.5 mm, lines 2 and 14)" in warnings[0]


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        (
            lines(
                "depth_mm,total chloride,free chloride", "{},{},{}", zip(DEPTHS, *CONTENTS[:2], strict=True)
            ),
            "--value",
        ),
        (lines("depth_mm,sulfate", "{},{}", zip(DEPTHS, CONTENTS[0], strict=True)), "--value"),
        (
            lines("depth_mm,chloride", "{},{}", zip(RANGES, CONTENTS[0], strict=True)).replace(
                "5-10", "10-May"
            ),
            "cores.csv:3: '10-May' in 'depth_mm' is a date",
        ),
    ],
)
def test_questions(spall, text, saying):
    spall.refuses("fit", "chloride", write("cores.csv", text), "--age", 10, saying=saying)
