import os
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import figures, job, slow

GIRDER = job("girder")
DIRECT = [*GIRDER, "--method", "direct", "--threads", 1]


def wait_for(process, name):
    deadline = time.monotonic() + 60
    while not Path(name).exists():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize(
    "arguments",
    [GIRDER, [*GIRDER, "--method", "importance"], job("crack-repair")],
    ids=["counts", "weights", "means"],
)
def test_shards_merge_in_any_order_and_runs_extend(spall, arguments):
    whole = figures(spall.json("run", *arguments, "--paths", 10_001))
    for index in range(3):
        spall("run", *arguments, "--paths", 10_001, "--shard", f"{index}/3", "-o", f"{index}.h5")
    for order in ("012", "201"):
        assert figures(spall.json("merge", *(f"{index}.h5" for index in order), "-o", "all.h5")) == whole
    assert not spall.json("merge", "2.h5", "0.h5", "-o", "part.h5")["complete"]
    assert "shard 1/3" in spall.stderr
    assert figures(spall.json("resume", "part.h5")) == whole
    spall("run", *arguments, "--paths", 777, "-o", "short.h5")
    assert figures(spall.json("resume", "short.h5", "--paths", 10_001)) == whole


def test_what_must_not_be_mixed(spall):
    for name, more in (
        ("a", ["0/2"]),
        ("b", ["1/3"]),
        ("c", ["1/2", "--seed", 2]),
        ("d", ["1/2", "--set", "load.dead=1"]),
    ):
        spall("run", *GIRDER, "--paths", 1000, "--shard", *more, "-o", f"{name}.h5")
    spall.refuses("merge", "a.h5", "b.h5", "-o", "all.h5", saying="overlap")
    spall.refuses("merge", "a.h5", "c.h5", "-o", "all.h5", saying="simulation.seed")
    spall.refuses("merge", "a.h5", "d.h5", "-o", "all.h5", saying="load.dead")
    spall.refuses("resume", "a.h5", "--paths", 5000, saying="is a shard")
    spall("run", *GIRDER, "--paths", 1000, "-o", "old.h5")
    spall.refuses("resume", "old.h5", "--paths", 10, saying="cannot shrink")
    with h5py.File("old.h5", "r+") as file:
        file["simulation"].attrs["sampling_scheme"] = 99
    spall.refuses("resume", "old.h5", "--paths", 5000, saying="sampling scheme")
    assert spall.json("show", "old.h5")["paths"] == 1000


def test_paths_of_an_older_sampling_scheme_are_kept_and_extended(spall):
    def older(name, *more):
        spall("run", *job("gamma-gamma"), "--paths", 2000, *more, "-o", name)
        with h5py.File(name, "r+") as file:
            assert file["simulation"].attrs["sampling_scheme"] == 2
            file["simulation"].attrs.modify("sampling_scheme", 1)

    older("old.h5")
    before = spall.json("show", "old.h5")["failures"]
    after = spall.json("resume", "old.h5", "--paths", 5000)
    assert "follows sampling scheme 1" in spall.stderr and after["paths"] == 5000
    assert all(0 <= new - old <= 3000 for old, new in zip(before, after["failures"], strict=True))
    assert spall.json("verify", "old.h5")["consistent"]

    older("a.h5", "--shard", "0/2")
    spall("run", *job("gamma-gamma"), "--paths", 2000, "--shard", "1/2", "-o", "b.h5")
    assert spall.json("merge", "a.h5", "b.h5", "-o", "all.h5")["paths"] == 2000
    assert "a.h5 follows sampling scheme 1" in spall.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_saves_and_a_second_writer_is_turned_away(spall, number):
    process = spall.start("run", *DIRECT, "--paths", 1e12, "--checkpoint", 0.02, "-o", "out.h5")
    wait_for(process, "out.h5")
    spall.refuses("run", *GIRDER, "-o", "out.h5", saying="another spall process", status=3)
    process.send_signal(number)
    assert process.wait(30) == 130
    saved = spall.json("show", "out.h5")
    assert (saved["complete"], saved["stopped_by"]) == (False, "interrupt")
    assert spall.json("run", *DIRECT, "--paths", saved["paths"])["failures"] == saved["failures"]


@slow
def test_twenty_kills_change_nothing(spall):
    process = spall.start("run", *DIRECT, "--paths", 1e12, "--checkpoint", 0.01, "-o", "out.h5")
    wait_for(process, "out.h5")
    counts = []
    for pause in np.random.default_rng(1).uniform(0.02, 0.25, 20):
        time.sleep(pause)
        process.kill()
        process.wait()
        counts.append(spall.json("show", "out.h5")["paths"])
        process = spall.start("resume", "out.h5", "--checkpoint", 0.01)
    process.kill()
    process.wait()
    assert counts == sorted(counts) and counts[-1] > counts[0]
    with h5py.File("out.h5") as file:
        total = int(file["simulation/path_ranges"][-1, 1]) + 1000
    assert (
        spall.json("resume", "out.h5", "--paths", total)["failures"]
        == spall.json("run", *GIRDER, "--method", "direct", "--paths", total)["failures"]
    )
    assert sorted(os.listdir()) == ["out.h5", "results"]


@pytest.mark.parametrize("method", ["direct", "exact"])
def test_a_sweep_resumes(spall, method):
    study = [
        *job("girder", "resistance.initial=5000"),
        "--vary",
        "load.dead=0:700:100",
        "--method",
        method,
        "--paths",
        3e4,
    ]
    assert not spall.json("sweep", *study, "--max-seconds", 1e-3, "-o", "cut.h5")["complete"]
    resumed, whole = spall.json("resume", "cut.h5"), spall.json("sweep", *study)
    assert resumed["complete"]
    assert [case["pf"] for case in resumed["cases"]] == [case["pf"] for case in whole["cases"]]
