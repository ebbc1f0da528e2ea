import numpy as np
import pytest
from scipy import special, stats
from support import assert_sampled, job, law, reference

TRUTH = reference("crack-repair")
WIDTH = ["limit_state=crack-width", "repair.cycle=12", "time.horizon=36"]


@pytest.mark.parametrize("cycle", [4, 8, 12])
def test_reference_curves(spall, cycle):
    run = spall.json("run", *job("crack-repair", f"repair.cycle={cycle}"), "--paths", 2e5)
    assert_sampled(run, TRUTH["time"], TRUTH[f"cycle_{cycle}"], truth_paths=1e6)


def test_fosm_is_exact_for_the_width(spall):
    steps = np.arange(36) % 12 + 1
    beta = (0.25 - 0.025 * steps) / (0.008 * np.sqrt(steps))
    assert spall.json("solve", *job("crack-repair", *WIDTH))["beta"] == pytest.approx(beta, abs=1e-9)
    run = spall.json("run", *job("crack-repair", *WIDTH), "--paths", 2e5)
    assert_sampled(run, run["time"], stats.norm.sf(beta), field="pf_instant")
    assert run["mean_width"] == pytest.approx(0.025 * steps, abs=4.5 * 0.008 * np.sqrt(12 / 2e5))
    assert run["pf"][12] > 0.9 > run["pf_instant"][12]
    assert spall.json("verify", "results/crack-repair.h5")["consistent"]


def test_fosm_follows_history_higher_orders_and_random_inputs(spall):
    more = [
        "crack.coefficients=[0.6, 0.35]",
        "crack.history_mm=[0.15, 0.1]",
        f"crack.limit_mm={law('normal', mean=0.2, sd=0.02)}",
        f"crack.intercept_mm={law('normal', mean=0.025, sd=0.003)}",
    ]
    spall("run", *job("crack-repair", *WIDTH, *more), "--paths", 2e5)
    assert spall.json("verify", "results/crack-repair.h5")["consistent"]


def test_fosm_for_the_section_loss(spall):
    solved = spall.json("solve", *job("crack-repair"))
    assert solved["corrosion_start"] == 23
    assert [0.1 - solved["margin"][54]["mean"], solved["margin"][54]["sd"]] == pytest.approx(
        [0.09820, 0.00490], abs=5e-6
    )


def test_without_noise_every_step_can_be_followed_by_hand(spall):
    run = spall.json("run", *job("crack-repair", "crack.noise_mm=0"), "--paths", 10)
    years = np.arange(1, 101)
    is_open = (years - 1) % 8 + 1 >= 4
    z = 50 / (2 * np.sqrt(np.cumsum(np.where(is_open, 189.24, 63.08))))
    chloride = 0.1 * years * ((1 + 2 * z**2) * special.erfc(z) - 2 * z * np.exp(-(z**2)) / np.sqrt(np.pi))
    loss = np.cumsum(np.where(is_open, 2, 0.5) * 0.046 / 20 * (years > years[chloride >= 0.68][0]))
    assert run["mean_chloride"] == pytest.approx(chloride, abs=1e-5)
    assert run["mean_section"] == pytest.approx(1 - loss, abs=1e-5)
    assert run["pf"] == list(1.0 * (loss >= 0.1))


def test_shorter_cycles_lengthen_life_and_the_coast_shortens_it(spall):
    lives = {
        name: [
            spall.json("run", *job(name, f"repair.cycle={cycle}"), "--paths", 5000)["service_life"]
            for cycle in (4, 8, 12)
        ]
        for name in ("crack-repair", "crack-repair-coastal")
    }
    assert all(life == sorted(life, reverse=True) for life in lives.values())
    assert all(coast < inland for inland, coast in zip(*lives.values(), strict=True))
    spall.refuses("run", *job("crack-repair", "repair.cycle=2.5"), saying="whole number of time steps")
