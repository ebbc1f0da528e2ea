"""FORM and SORM with several design points, at corners and at steps."""

import numpy as np
import pytest
from margins import BENCHMARKS, TRUTH, in_scores
from scipy import stats


def points_of(solved):
    """Each design point as its index and then its values, the nearest first."""
    points = {}
    for row in solved["design_points"]:
        assert row["converged"]
        points.setdefault(row["point"], [row["beta"]]).append(row["value"])
    assert list(points) == list(range(1, len(points) + 1))
    return np.array(list(points.values()))


def test_every_design_point_is_listed(spall):
    solved = spall.json("solve", BENCHMARKS / "four-branch.toml", "--method", "form")
    points = points_of(solved)
    assert points[:, 0] == pytest.approx([3, 3, 3.5, 3.5])
    assert len({tuple(signs) for signs in np.sign(points[:, 1:])}) == 4
    assert solved["beta"] == pytest.approx([3])
    assert "more than one design point" in spall.stderr


@pytest.mark.parametrize(("name", "beta"), [("rp25", 3.36886), ("rp77", np.sqrt(21))])
def test_a_corner(spall, name, beta):
    form = spall.json("solve", BENCHMARKS / f"{name}.toml", "--method", "form")
    assert (form["converged"], form["beta"]) == (True, pytest.approx([beta], abs=1e-3))
    assert "at a corner" in spall.stderr
    # Its faces are planes, or nearly so.
    assert spall.json("solve", BENCHMARKS / f"{name}.toml")["pf"] == pytest.approx([TRUTH[name]], rel=0.05)


def test_a_parallel_system_of_planes_is_exact(spall):
    solved = spall.json("solve", in_scores("max(1 - x1, 2 - x2, 1.5 - x3, 2.5 - x4)", 4), "--method", "sorm")
    assert points_of(solved)[0, 1:] == pytest.approx([1, 2, 1.5, 2.5], abs=1e-3)
    assert solved["pf"] == pytest.approx([np.prod(stats.norm.sf([1, 2, 1.5, 2.5]))], rel=2e-3)


@pytest.mark.parametrize("count", [2, 10])
def test_a_way_of_failing_behind_a_step(spall, count):
    others = " + ".join(f"x{i}" for i in range(2, count + 1))
    solved = spall.json(
        "solve", in_scores(f"min(5 - x1, if(({others}) / sqrt({count - 1}) > 4.5, -1, 9))", count)
    )
    assert points_of(solved)[:, 0] == pytest.approx([4.5, 5], abs=1e-3)
    assert solved["pf"] == pytest.approx([stats.norm.sf(4.5)], rel=5e-3)


def test_a_corner_that_holds_less_than_a_farther_plane_gets_a_warning(spall):
    solved = spall.json(
        "solve", in_scores("min(4.5 - x1, max(1.9 - x2, 1.9 - x3, 1.9 - x4, 1.9 - x5, 1.9 - x6))", 6)
    )
    assert points_of(solved)[:, 0] == pytest.approx([1.9 * np.sqrt(5), 4.5], abs=2e-3)
    assert "more than one design point" in spall.stderr


def test_a_corner_of_the_safe_side(spall):
    solved = spall.json("solve", in_scores("min(x1 - 1, x2 - 1)", 2))
    assert points_of(solved)[0] == pytest.approx([-np.sqrt(2), 1, 1], abs=1e-3)
    assert solved["pf"] == pytest.approx([1 - stats.norm.sf(1) ** 2], abs=1e-4)


def test_a_step_that_does_not_fail_is_no_design_point(spall):
    solved = spall.json("solve", in_scores("3 - floor(x1 + x2)", 2), "--method", "form")
    assert points_of(solved)[:, 0] == pytest.approx([3 / np.sqrt(2)], abs=1e-3)
