import csv
import os
import pty
import re
import subprocess

import numpy as np
import pytest
from scipy import stats
from support import job, slow

GIRDER = job("girder")


def test_the_three_formats_tell_the_same(spall):
    run = spall.json("run", *GIRDER, "--paths", 2e5)
    failures, paths = np.array(run["failures"]), run["paths"]
    assert run["pf"] == pytest.approx(failures / paths)
    assert run["lower"] == pytest.approx(stats.beta.ppf(0.025, failures, paths - failures + 1))
    assert run["upper"] == pytest.approx(stats.beta.ppf(0.975, failures + 1, paths - failures))
    assert run["beta"] == pytest.approx(stats.norm.isf(run["pf"]))
    assert run["service_life"] == pytest.approx(np.interp(stats.norm.sf(3.1), run["pf"], run["time"]))
    assert spall.json("show", "results/girder.h5") == run
    rows = list(csv.DictReader(spall("show", "results/girder.h5", "--format", "csv").splitlines()))
    assert [float(row["pf"]) for row in rows] == run["pf"]
    table = spall("show", "results/girder.h5")
    assert "Service life" in table
    assert len(table.splitlines()) < 25


def test_a_target_for_precision_stops_at_the_same_count_on_any_hardware(spall):
    runs = [spall.json("run", *GIRDER, "--target-cov", 0.02, "--threads", threads) for threads in (1, 3)]
    assert runs[0]["failures"] == runs[1]["failures"]
    assert runs[0]["complete"]
    assert 0.018 < runs[0]["std_error"][-1] / runs[0]["pf"][-1] <= 0.02
    assert f"paths = {runs[0]['paths']}" in spall("show", "results/girder.h5", "--job")
    spall("run", *GIRDER, "--target-cov", 1e-4, "--paths", 1e4)
    assert "was not reached" in spall.stderr


def test_a_time_limit_keeps_what_was_counted(spall):
    run = spall.json("run", *GIRDER, "--paths", 1e15, "--max-seconds", 0.05)
    assert not run["complete"]
    assert spall.json("run", *GIRDER, "--paths", run["paths"])["failures"] == run["failures"]


def test_the_progress_bar_is_for_terminals_only(spall):
    arguments = ["run", *GIRDER, "--paths", 1e12, "--max-seconds", 1]
    spall(*arguments)
    assert "left" not in spall.stderr
    ours, theirs = pty.openpty()
    subprocess.run(
        spall.command + list(map(str, arguments)), stdout=subprocess.DEVNULL, stderr=theirs, check=True
    )
    assert re.search(r"\[[#-]+\] +\d+ % +\d+ s left", os.read(ours, 65536).decode())


@slow
def test_memory_does_not_grow_with_the_paths(spall):
    process = spall.start("run", *GIRDER, "--paths", 1e15, "--max-seconds", 2, "--backend", "cpu")
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(1.5)
    with open(f"/proc/{process.pid}/status") as status:
        assert int(re.search(r"VmHWM:\s+(\d+)", status.read())[1]) < 100_000
    assert process.wait() == 0
