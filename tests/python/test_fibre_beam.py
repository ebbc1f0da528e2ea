"""The finite-element example against section analysis."""

import math
import runpy

import numpy as np
import pytest
from support import ROOT

import spall

pytest.importorskip("openseespy", reason="OpenSeesPy is not installed, as it is no dependency of spall")
BEAM = runpy.run_path(str(ROOT / "examples" / "fibre_beam.py"))


def by_stress_block(loss):
    """The load that inputs/concrete-beam.toml gives at the mean strengths."""
    force = 2 * math.pi * 6**2 * 455 * (1 - loss)
    return force * (164 - force / (2 * 25 * 120)) / 700


def test_the_resistance():
    resistance = BEAM["resistance"]
    assert resistance(455, 25, 0, BEAM["UNIFORM"]) == pytest.approx(by_stress_block(0), rel=0.1)
    for loss in (0.05, 0.15):
        uniform, sectional = (resistance(455, 25, loss, BEAM[name]) for name in ("UNIFORM", "SECTIONAL"))
        assert sectional < uniform
        assert sectional == pytest.approx(by_stress_block(1.3 * loss), rel=0.1)


def test_the_failure_curve_lies_between_those_of_a_section_5_percent_weaker_and_stronger():
    result = spall.solve(BEAM["JOB"], margin=BEAM["margin"])
    assert result.settled
    section = BEAM["JOB"] | {
        "model": "limit-state",
        "expressions": {"T": "2 * pi * 36 * fy * (1 - 1.3 * rate * t)"},
    }
    weaker, stronger = (
        spall.run(section | {"margin": f"{factor} * T * (164 - T / (240 * fc)) / 700 - load"}).pf
        for factor in (0.95, 1.05)
    )
    assert np.all((stronger < result.pf) & (result.pf < weaker))
