"""A run keeps the density that it began with."""

import json
import shutil
import zlib

import h5py
import numpy as np
import pytest
from margins import BENCHMARKS
from support import ROOT, figures, job

RUN = ["run", BENCHMARKS / "four-branch-plus2.toml", "--method", "importance"]
RELEASE = json.loads((ROOT / "tests" / "release" / "0.1.0.json").read_text())


def stored(name):
    return shutil.copy(ROOT / "tests" / "store" / f"{name}.h5", "stored.h5")


def change_tuning(name, change):
    with h5py.File(name, "r+") as file:
        old = file["simulation/tuning"]
        attributes, tuning = dict(old.attrs), json.loads(old[()])
        change(tuning)
        text = json.dumps(tuning).encode()
        del file["simulation/tuning"]
        new = file.create_dataset("simulation/tuning", data=np.array(text, dtype=f"S{len(text) + 1}"))
        new.attrs.update(attributes | {"crc32": np.uint64(zlib.crc32(text))})


def test_shards_threads_and_extensions_share_one_density(spall):
    whole = figures(spall.json(*RUN, "--paths", 30_000))
    spall(*RUN, "--paths", 30_000, "--shard", "0/2", "--threads", 1, "-o", "0.h5")
    spall(*RUN, "--paths", 30_000, "--shard", "1/2", "--simd", "scalar", "-o", "1.h5")
    assert figures(spall.json("merge", "1.h5", "0.h5", "-o", "all.h5")) == whole
    spall(*RUN, "--paths", 7000, "-o", "short.h5")
    assert figures(spall.json("resume", "short.h5", "--paths", 30_000)) == whole


def test_the_stored_density_is_the_one_that_goes_on(spall):
    def move_a_part(tuning):
        tuning["parts"][1]["mean"][0] += 0.25

    for name, shard in (("0.h5", "0/2"), ("1.h5", "1/2")):
        spall(*RUN, "--paths", 20_000, "--shard", shard, "-o", name)
    change_tuning("0.h5", move_a_part)
    spall.refuses("merge", "0.h5", "1.h5", "-o", "all.h5", saying="different densities")
    spall("merge", "0.h5", "-o", "half.h5")
    assert spall.json("resume", "half.h5")["pf"] != spall.json(*RUN, "--paths", 20_000)["pf"]

    change_tuning("1.h5", lambda tuning: tuning["parts"][1]["spread"].pop())
    spall.refuses("show", "1.h5", saying="damaged")


def test_a_run_that_disagrees_with_its_pilot_says_so_and_widens_its_interval(spall):
    def raise_the_estimate(tuning):
        tuning["estimates"][0].update(pf=4e-6, relative_error=0.1)

    spall(*RUN, "--paths", 10_000, "-o", "run.h5")
    change_tuning("run.h5", raise_the_estimate)
    run = spall.json("resume", "run.h5", "--paths", 20_000)
    assert "misses a way of failing" in run["warnings"][0]
    assert run["lower"][0] < run["pf"][0] < 2e-6
    assert min(run["upper"][0], run["annual_upper"][0]) > 4e-6


@pytest.mark.parametrize("example", ["shaft", "chloride"])
def test_a_run_from_before_the_pilot_extends_under_its_design_points(spall, example):
    longer = spall.json("resume", stored(f"format-2-weighted-{example}"), "--paths", 20_000)
    # Weights follow from a search on the host, whose last digits depend on the C library.
    assert longer["pf"] == pytest.approx(RELEASE["counts"][f"{example} importance"], rel=1e-3)
    again = spall.json("resume", "stored.h5", "--paths", 25_000)
    assert (
        again["pf"] == spall.json("resume", stored(f"format-2-weighted-{example}"), "--paths", 25_000)["pf"]
    )


def test_a_stored_run_of_format_3_extends(spall):
    before = spall.json("show", stored("format-3-weighted"))
    longer = spall.json("resume", "stored.h5", "--paths", 50_000)
    assert longer["pilot_pf"] == before["pilot_pf"]
    assert abs(longer["pf"][0] - 1.2164e-6) < 4.5 * longer["std_error"][0] < 1e-7


def test_a_stored_run_with_observations_extends(spall):
    before = spall.json("show", stored("format-4-observed"))
    longer = spall.json("resume", "stored.h5", "--paths", 50_000)
    assert longer["readings"] == before["readings"] and longer["remaining_life"] > 0
    assert abs(longer["pf"][-1] - 0.420324) < 4.5 * longer["std_error"][-1] < 0.02


def test_a_time_limit_ends_a_long_pilot_and_the_run_can_begin_again(spall):
    slow_lives = job(
        "corroding-beam",
        'processes.F={process="gaussian", mean=3500, sd=700, correlation_time=1e-4, correlation="squared-exponential"}',
    )
    run = spall.json("run", *slow_lives, "--method", "importance", "--max-seconds", 0.01, "-o", "run.h5")
    assert (run["paths"], run["method"], run["stopped_by"]) == (0, "importance", "max-seconds")
    assert "did not end within --max-seconds" in spall.stderr
    assert spall.json("show", "run.h5")["paths"] == 0
