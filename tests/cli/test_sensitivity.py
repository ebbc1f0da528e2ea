"""Sobol indices of failure, against quadrature."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest
from margins import in_scores, margin
from scipy import integrate, stats
from support import job, law, slow, write

norm = stats.norm


def over_normal(f):
    return integrate.quad(lambda z: f(z) * norm.pdf(z), -9, 12, points=[0, 2, 4], epsabs=0, limit=200)[0]


def linear_index(beta, share):
    """Of scores that hold this share of a linear margin's variance."""
    pf = norm.sf(beta)
    both = over_normal(lambda z: norm.sf((beta - np.sqrt(share) * z) / np.sqrt(1 - share)) ** 2)
    return (both - pf**2) / (pf * (1 - pf))


def assert_indices(found, first_order, total):
    assert abs(found["first_order"] - first_order) < 4.5 * found["first_order_std_error"] < 0.04
    assert abs(found["total"] - total) < 4.5 * found["total_std_error"] < 0.04


@pytest.mark.parametrize("beta", [-2, 0.5, 3, 5])
def test_a_linear_margin(spall, beta):
    path = in_scores(f"{beta} - (6 * x1 + 3 * x2 - 2 * x3) / 7", 4)
    found = spall.json("sensitivity", path, "--paths", 2e5 if beta > 0 else 1e6)
    assert list(found["inputs"]) == [f"variables.x{i}" for i in (1, 2, 3, 4)]
    assert abs(found["pf"] - norm.sf(beta)) < 4.5 * found["std_error"]
    for index, factor in zip(found["inputs"].values(), (6, 3, 2), strict=False):
        share = factor**2 / 49
        assert_indices(index, linear_index(beta, share), 1 - linear_index(beta, 1 - share))
    assert found["inputs"]["variables.x4"]["total"] == 0


def test_correlated_inputs_count_as_one(spall):
    pair = 'correlation = [{between = ["x1", "x3"], value = 0.5}]'
    found = spall.json("sensitivity", in_scores("4 - x1 - x2 - x3", 3, more=pair), "--paths", 1e5)
    for key, share in (("x1", 0.75), ("x3", 0.75), ("x2", 0.25)):
        assert_indices(
            found["inputs"][f"variables.{key}"], linear_index(2, share), 1 - linear_index(2, 1 - share)
        )
    assert found["inputs"]["variables.x1"]["correlated_with"] == ["variables.x3"]
    assert "count as one input" in found["remarks"][-1]


@slow
@pytest.mark.parametrize(
    ("process", "tail"),
    [
        ('process="wiener", sd=0.5', lambda level: np.minimum(2 * norm.sf(level), 1)),
        ('process="gamma", shape=0.25, scale=0.7', lambda level: stats.gamma.sf(level, 1, scale=0.7)),
        (
            f'process="pulses", frequency=5, intensity={law("exponential", mean=0.4)}',
            lambda level: -np.expm1(-20 * np.exp(-level / 0.4)),
        ),
        (
            f'process="sustained", frequency=1, intensity={law("normal", mean=0, sd=1)}',
            lambda level: 1 - norm.cdf(level) * np.exp(-4 * norm.sf(level)),
        ),
    ],
    ids=["wiener", "gamma", "pulses", "sustained"],
)
def test_a_process_is_one_input(spall, process, tail):
    """The life fails if the largest value passes r, so only that counts. Its law is `tail`."""
    path = margin("r - P", 4, f"processes.P = {{{process}}}", r=law("uniform", min=1, max=3))
    found = spall.json("sensitivity", path, "--paths", 6e4)["inputs"]
    levels = 1 + 2 * (np.arange(2000) + 0.5) / 2000
    pf = tail(levels).mean()
    of_r = (np.mean(tail(levels) ** 2) - pf**2) / (pf * (1 - pf))
    # Two lives with one path both fail if that passes the larger r, whose density is r - 1 times that of one.
    of_process = (np.mean(tail(levels) * (levels - 1)) - pf**2) / (pf * (1 - pf))
    assert_indices(found["variables.r"], of_r, 1 - of_process)
    assert_indices(found["processes.P"], of_process, 1 - of_r)


@slow
@pytest.mark.parametrize("correlation", ["exponential", "squared-exponential"])
def test_a_path_stays_as_it_is_while_another_process_is_drawn_again(spall, correlation):
    processes = (
        f'processes.P = {{process="gaussian", mean=0, sd=1, correlation_time=0.5, correlation="{correlation}"}}\n'
        f'processes.Q = {{process="pulses", frequency=3, intensity={law("uniform", min=0, max=1)}}}'
    )
    found = spall.json("sensitivity", margin("2 - P - 1e-5 * Q", 4, processes), "--paths", 8000)["inputs"]
    assert found["processes.Q"]["total"] < 0.01
    assert (
        abs(found["processes.P"]["first_order"] - 1)
        < 4.5 * found["processes.P"]["first_order_std_error"]
        < 0.1
    )


@slow
def test_the_girder_agrees_with_its_formula(spall):
    own = spall.json("sensitivity", *job("girder"), "--paths", 5e4)["inputs"]
    formula = spall.json("sensitivity", *job("girder-formula"), "--paths", 5e4)["inputs"]
    for key, other in (
        ("resistance.initial", "variables.R"),
        ("load", "processes.S"),
        ("degradation", "processes.G"),
    ):
        for index in ("first_order", "total"):
            error = np.hypot(own[key][f"{index}_std_error"], formula[other][f"{index}_std_error"])
            assert abs(own[key][index] - formula[other][index]) < 4.5 * error < 0.04


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (
            job("chloride", "time.horizon=5"),
            {"chloride.cover_mm", "chloride.surface", "chloride.critical", "chloride.diffusion_m2_s"},
        ),
        (job("gamma-gamma", "time.horizon=58"), {"initiation", "propagation"}),
        (job("crack-corrosion", "time.horizon=12"), {"current", "crack"}),
        (job("crack-repair", "time.horizon=55"), {"crack"}),
        (
            job("girder", "resistance.initial=4000", "degradation.process=gamma-nonmonotonic"),
            {"load", "degradation"},
        ),
    ],
    ids=["chloride", "degradation", "crack-corrosion", "crack-repair", "non-monotonic"],
)
def test_every_model_has_indices_that_add_up(spall, arguments, keys):
    found = spall.json("sensitivity", *arguments, "--paths", 10_000)
    plain = spall.json("run", *arguments, "--paths", 10_000)
    assert abs(found["pf"] - plain["pf"][-1]) < 4.5 * np.hypot(found["std_error"], plain["std_error"][-1])
    assert set(found["inputs"]) == keys
    sums = {
        name: sum(index[name] for index in found["inputs"].values())
        for name in ("first_order", "first_order_std_error", "total", "total_std_error")
    }
    assert (
        sums["first_order"] - 4.5 * sums["first_order_std_error"]
        < 1
        < sums["total"] + 4.5 * sums["total_std_error"]
    )


def test_what_is_not_known_is_null_and_what_does_not_apply_is_refused(spall):
    found = spall.json(
        "sensitivity", in_scores("if(x1 > 100, -1, 1)", 1), "--paths", 1000, "--plot", "none.svg"
    )
    assert found["inputs"]["variables.x1"]["total"] is None
    assert "not known" in found["warnings"][0]
    spall.refuses(
        "sensitivity",
        write("fixed.toml", 'model = "limit-state"\nmargin = "1"'),
        saying="nothing in it is random",
    )
    spall.refuses("sensitivity", *job("girder-formula", "simulation.checks=grid"), saying="continuous time")


def test_the_chart_names_each_input_and_threads_change_nothing(spall):
    arguments = ["sensitivity", *job("shaft"), "--paths", 1e5]
    found = spall.json(*arguments, "--plot", "indices.svg")
    assert spall.json(*arguments, "--threads", 1)["inputs"] == found["inputs"]
    assert {*found["inputs"], "total", "first order"} <= set(ET.parse("indices.svg").getroot().itertext())
