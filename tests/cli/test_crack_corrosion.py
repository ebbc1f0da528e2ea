import numpy as np
import pytest
from cracks import histories
from support import assert_sampled, job, reference, slow

CURVES, STEP = reference("crack-corrosion"), reference("crack-corrosion-step")


@pytest.mark.parametrize(
    ("column", "setting"),
    [
        ("crack_corrosion", "protection.factor=1"),
        ("variability_0.3", "population.variability=0.3"),
        ("protection_0.5", "protection.factor=0.5"),
    ],
)
def test_reference_curves(spall, column, setting):
    run = spall.json("run", *job("crack-corrosion", setting), "--paths", 3e5)
    assert_sampled(run, CURVES["time"], CURVES[column], truth_paths=4e6)


def test_one_interval(spall):
    for crack, current, truth in zip(*STEP.values(), strict=True):
        arguments = job("crack-risk", f"crack.initial={crack}", f"current.initial={current}")
        assert spall.json("solve", *arguments)["pf"] == pytest.approx([truth], rel=1e-5)
        assert_sampled(spall.json("run", *arguments, "--paths", 5e5), [1], [truth])


def test_mean_paths_under_late_protection(spall):
    rows = np.array(histories(1, 20_000, protected_from=5)).reshape(13, -1, 5)[1:]
    run = spall.json(
        "run",
        *job("crack-corrosion", "time.horizon=12", "protection={factor=0.5, start=4.5}"),
        "--paths",
        1e5,
    )
    for name, values in (("mean_crack", rows[:, :, 2]), ("mean_current", rows[:, :, 3])):
        assert np.all(
            np.abs(run[name] - values.mean(1)) < 4.5 * values.std(1) * np.sqrt(1 / 20_000 + 1 / 1e5)
        )
    assert run["share_cut_short"] == pytest.approx(1 - run["pf"][-1])


@slow
def test_variability_lengthens_and_spreads_the_life(spall):
    same, mixed = (
        spall.json(
            "run", *job("crack-corrosion", "time.horizon=150", f"population.variability={v}"), "--paths", 1e5
        )
        for v in (0, 0.4)
    )
    assert (same["inspections_mean"], same["inspections_sd"]) == (
        pytest.approx(12.9, abs=0.06),
        pytest.approx(2.57, abs=0.03),
    )
    # The trend is given in whole per cent, and these paths fix the ratio to 0.0015.
    assert 1.115 < mixed["inspections_mean"] / same["inspections_mean"] < 1.155
    assert 1.8 < mixed["inspections_sd"] / same["inspections_sd"] < 2.4
