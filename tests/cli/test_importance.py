import numpy as np
import pytest
from margins import sudret
from support import assert_weighted, job, slow

STRONG = job("girder", "resistance.initial.mean=13500")


@slow
def test_a_rare_failure_and_the_honesty_of_its_error(spall):
    exact = spall.json("solve", *STRONG)["pf"]
    assert 3e-9 < exact[-1] < 3e-8
    run = spall.json("run", *STRONG, "--method", "importance", "--target-cov", 0.01)
    assert run["paths"] < 1e5
    assert_weighted(run, exact)
    assert spall.json("verify", "results/girder.h5")["consistent"]
    cases = spall.json(
        "sweep", *STRONG, "--method", "importance", "--paths", 2e4, "--vary", "simulation.seed=1:100:1"
    )["cases"]
    scores = np.array([(case["pf"][-1] - exact[-1]) / case["std_error"][-1] for case in cases])
    assert abs(scores.mean()) < 4 / np.sqrt(100)
    assert abs(scores.std() - 1) < 4 / np.sqrt(200)


@pytest.mark.parametrize(
    "arguments",
    [
        job("girder", "resistance.initial=9000", "degradation.scale=0.03"),
        job("girder", "resistance.initial=5000", "degradation.process=gamma-nonmonotonic"),
        job("girder", "resistance.initial=5800", "load.intensity_growth=0.03"),
        job("chloride", "chloride.cover_mm=120", "time.horizon=30"),
    ],
)
def test_importance_agrees_with_exact(spall, arguments):
    run = spall.json("run", *arguments, "--method", "importance", "--paths", 2e5, "-o", "run.h5")
    assert run["std_error"][-1] < 0.03 * run["pf"][-1]
    assert spall.json("verify", "run.h5")["consistent"]


def test_too_few_effective_paths_are_flagged(spall):
    spall("run", sudret(), "--method", "importance", "--paths", 100)
    assert "cannot be trusted" in spall.stderr
    spall.refuses(
        "run",
        *job("corroding-beam", "simulation.checks=grid"),
        "--method",
        "importance",
        saying="continuous time",
    )
