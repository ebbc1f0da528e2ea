"""The corroding beam of Jin et al. (2025), section 3, as a nonlinear fibre model in OpenSeesPy.

It prints the beam's resistance over 30 years under uniform and sectional corrosion, and then its failure curve
by Kriging. OpenSeesPy is no part of spall, as its licence limits redistribution. Read that, and then:

    pip install openseespy
    python fibre_beam.py [EVALUATIONS.csv]

The dimensions, the mean strengths and the factors on the loss (Table 3) are the paper's. The rate of loss, the
scatter and the load are illustrative. The paper's model is of solid elements. This one has plane sections,
full bond and no self-weight, so it fails only in bending. Units are N, mm and years.
"""

import bisect
import itertools
import math
import os
import sys
from collections.abc import Mapping, Sequence

import spall

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError) as missing:  # it raises the second for want of BLAS or LAPACK
    sys.exit(f"This example needs OpenSeesPy (pip install openseespy), with BLAS and LAPACK: {missing}")

WIDTH, HEIGHT = 120.0, 200.0
HALF_SPAN = 1050.0
SHEAR_SPAN = 700.0  # from a support to the nearer of the two loads
COVER = 30.0
BOTTOM_BAR, TOP_BAR = 12.0, 8.0  # diameters; there are two of each, and only the bottom ones corrode
CRUSHING_STRAIN = 0.0035
STEP = 0.1  # of the deflection

# Table 3: ten lengths of bar, from its end to mid-span, and the factor on the loss of each.
LENGTHS = [100.0] * 8 + [160.0] * 2
UNIFORM = [1.0] * 10
SECTIONAL = [0.6, 0.7, 0.8, 0.9, 1.0, 1.0, 1.1, 1.1, 1.2, 1.3]
# Where each ends, from the support, which the bar overhangs.
ENDS = [end - (sum(LENGTHS) - HALF_SPAN) for end in itertools.accumulate(LENGTHS)]
NODES = sorted({0.0, SHEAR_SPAN, *ENDS})
ELEMENTS = range(1, len(NODES))
POINTS = 3  # of integration, in each element

MEAN_FY, MEAN_FC, MEAN_RATE = 455.0, 25.0, 0.005
JOB = {
    "title": "Fibre model of a beam under sectional corrosion",
    "model": "function",
    "time": {"horizon": 30, "step": 1},
    "variables": {
        "fy": {"distribution": "lognormal", "mean": MEAN_FY, "cov": 0.07},
        "fc": {"distribution": "lognormal", "mean": MEAN_FC, "cov": 0.15},
        "rate": {"distribution": "gamma", "mean": MEAN_RATE, "cov": 0.2},  # share of the bars' area a year
        "load": {"distribution": "gumbel", "mean": 12000, "cov": 0.15},  # each of the two, for life
    },
    "target": {"pf": 0.005},
}


def define_section(tag: int, share_left: float) -> None:
    concrete, bottom_steel, top_steel = 1, 2, 3
    ops.section("Fiber", tag)
    ops.patch("rect", concrete, 100, 1, -HEIGHT / 2, -WIDTH / 2, HEIGHT / 2, WIDTH / 2)
    ops.fiber(
        COVER + BOTTOM_BAR / 2 - HEIGHT / 2, 0.0, share_left * math.pi * BOTTOM_BAR**2 / 2, bottom_steel
    )
    ops.fiber(HEIGHT / 2 - COVER - TOP_BAR / 2, 0.0, math.pi * TOP_BAR**2 / 2, top_steel)
    ops.beamIntegration("Lobatto", tag, tag, POINTS)


def build_half_beam(fy: float, fc: float, losses: Sequence[float]) -> None:
    """From a support to mid-span, where symmetry holds it. The load factor is the load in N."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Concrete01", 1, -fc, -0.002, -fc, -CRUSHING_STRAIN)  # a parabola, then level
    ops.uniaxialMaterial("Steel01", 2, fy, 210e3, 0.003)
    ops.uniaxialMaterial("Steel01", 3, 316.5, 200e3, 0.003)
    for tag, loss in enumerate(losses, 1):
        define_section(tag, max(1 - loss, 0.01))

    for tag, place in enumerate(NODES, 1):
        ops.node(tag, place, 0.0)
    ops.fix(1, 0, 1, 0)
    ops.fix(len(NODES), 1, 0, 1)
    ops.geomTransf("Linear", 1)
    for tag in ELEMENTS:
        length_of_bar = bisect.bisect_left(ENDS, NODES[tag]) + 1
        ops.element("dispBeamColumn", tag, tag, tag + 1, 1, length_of_bar)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(NODES.index(SHEAR_SPAN) + 1, 0.0, -1.0, 0.0)


def largest_compression() -> float:
    """The strain of the top face, where it is worst."""
    sections = itertools.product(ELEMENTS, range(1, POINTS + 1))
    deformations = (ops.sectionDeformation(element, point) for element, point in sections)
    return float(max(curvature * HEIGHT / 2 - strain for strain, curvature in deformations))


def push_down() -> None:
    """By one step, or by a shorter one where the iteration fails, as it can when the bars yield."""
    for halvings in range(12):
        ops.integrator("DisplacementControl", len(NODES), 2, -STEP / 2**halvings)
        if ops.analyze(1) == 0:
            return
    raise RuntimeError(f"no equilibrium beyond a load of {ops.getLoadFactor(1):.0f} N")


def resistance(fy: float, fc: float, loss: float, factors: Sequence[float]) -> float:
    """The largest load that the beam carries as mid-span is pushed down, until the concrete crushes."""
    build_half_beam(fy, fc, [loss * factor for factor in factors])
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", len(NODES), 2, -STEP)
    ops.analysis("Static")

    largest = load = strain = 0.0
    while strain < CRUSHING_STRAIN:
        push_down()
        load_before, strain_before = load, strain
        load, strain = ops.getLoadFactor(1), largest_compression()
        # Within the last step, so that the resistance changes smoothly with the inputs.
        share = min(1.0, (CRUSHING_STRAIN - strain_before) / (strain - strain_before))
        largest = max(largest, load_before + share * (load - load_before))
    return largest


def margin(x: Mapping[str, float], time: float) -> float:
    return resistance(x["fy"], x["fc"], x["rate"] * time, SECTIONAL) - x["load"]


def main() -> None:
    ops.logFile(os.devnull, "-noEcho")  # it would report each step that push_down shortens
    print("The moment of resistance at the mean inputs, in kN m\nyear  uniform  sectional")
    for year in range(0, 31, 5):
        uniform, sectional = (
            resistance(MEAN_FY, MEAN_FC, MEAN_RATE * year, factors) * SHEAR_SPAN / 1e6
            for factors in (UNIFORM, SECTIONAL)
        )
        print(f"{year:4}  {uniform:7.2f}  {sectional:9.2f}")

    kept = sys.argv[1] if len(sys.argv) > 1 else "fibre-beam-evaluations.csv"
    print(f"\n{spall.solve(JOB, margin=margin, method='kriging', evaluations_file=kept)}")


if __name__ == "__main__":
    main()
