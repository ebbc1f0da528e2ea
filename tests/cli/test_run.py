import csv
import os
import pty
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats
from support import BUILD, Spall, job, reference, slow, write, write_rows

GIRDER = job("girder")
CURVES = reference("girder-curves")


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


@slow
def test_verify_has_power(spall):
    spall("run", *GIRDER, "--paths", 2e8)
    assert spall.json("verify", "results/girder.h5")["consistent"]
    for factor, status in ((1, 0), (1.02, 1), (0.98, 1)):
        curve = write_rows(
            "curve.csv", "time,pf", zip(CURVES["time"], CURVES["girder"] * factor, strict=True)
        )
        assert spall.json("verify", "results/girder.h5", "--against", curve, status=status)["consistent"] == (
            status == 0
        )
    spall("verify", "results/girder.h5", "--against", curve, "--tolerance", 0.03)
    coarse = write_rows(
        "coarse.csv", "Time (years),Pf", zip(CURVES["time"][1::4], CURVES["girder"][1::4], strict=True)
    )
    assert len(spall.json("verify", "results/girder.h5", "--against", coarse)["checks"][0]["points"]) == 29


def test_verify_shows_where_the_product_is_wrong(spall):
    spall("run", *job("girder", "resistance.initial=5800", "degradation.scale=0.1"), "--paths", 1e5)
    methods = ["--method", "exact", "--method", "interval-product"]
    checks = spall.json("verify", "results/girder.h5", *methods, status=1)["checks"]
    assert [(check["method"], check["consistent"]) for check in checks] == [
        ("exact", True),
        ("interval-product", False),
    ]
    assert checks[1]["max_relative_error"] > 2
    assert "at year 30" in spall("verify", "results/girder.h5", *methods, status=1)


@slow
def test_false_alarms_are_rare_at_small_counts(spall):
    """400 runs of about 4 failures each; at a rate of 1e-3, four alarms come once in 1,300 trials."""
    spall("sweep", *GIRDER, "--paths", 500, "--vary", "simulation.seed=1:400:1", "-o", "seeds.h5")
    curve = write_rows("curve.csv", "time,pf", zip(CURVES["time"], CURVES["girder"], strict=True))
    assert spall.json("verify", "seeds.h5", "--against", curve)["consistent"]
    alarms = 0
    for seed in range(400):
        spall("run", *GIRDER, "--paths", 500, "--seed", seed, "--trajectories", 0)
        alarms += subprocess.run(
            [*spall.command, "verify", "results/girder.h5", "--against", curve],
            capture_output=True,
            check=False,
        ).returncode
    assert alarms < 4


def test_verify_refuses_a_useless_curve(spall):
    spall("run", *GIRDER, "--paths", 100)
    spall.refuses(
        "verify", "results/girder.h5", "--against", write("c.csv", "time,pf\n1,0.1\n2,7\n"), saying="c.csv:3"
    )
    spall.refuses(
        "verify",
        "results/girder.h5",
        "--against",
        write("c.csv", "time,pf\n50,0.1\n60,0.2\n"),
        saying="no time in common",
    )
    spall.refuses("verify", "results/girder.h5", "--method", "form", saying="no method 'form'")


def test_devices_selftest_and_bench(spall):
    devices = spall.json("devices")
    assert "scalar" in devices["simd"]
    assert spall.json("selftest", "--paths", 300)["identical"]
    rows = spall.json("bench", *GIRDER, "--paths", 2e4)["backends"]
    assert len(rows) > len(devices["simd"])
    assert len({row["pf"] for row in rows}) == 1


def test_a_missing_gpu_is_a_clear_error(spall):
    hidden = Spall(CUDA_VISIBLE_DEVICES="")
    hidden.refuses("run", *GIRDER, "--backend", "cuda", saying="no usable GPU", status=3)
    assert hidden.json("run", *GIRDER, "--paths", 10)["backend"] == "cpu"
    assert "running on the CPU" in hidden.stderr


@slow
def test_it_runs_cleanly_on_a_processor_without_avx512(spall):
    if not shutil.which("valgrind"):
        pytest.skip("valgrind is not installed")
    narrow = Spall("valgrind", "-q", "--error-exitcode=9", CUDA_VISIBLE_DEVICES="")
    assert "avx512" not in narrow.json("devices")["simd"]
    assert narrow.json("selftest", "--paths", 200)["identical"]


@slow
def test_no_vector_code_hides_behind_a_shared_name():
    """The linker keeps one copy of an inline function, which must not be one built for AVX-512."""
    for target, number in (("avx2", 1), ("avx512", 2)):
        for path in (BUILD / "CMakeFiles" / f"spall_kernels_{target}.dir").rglob("*.o"):
            symbols = subprocess.run(
                ["nm", "-C", "--defined-only", path], capture_output=True, text=True, check=True
            ).stdout
            for name in re.findall(r" [TW] (.*)", symbols):
                assert f"::{target}::" in name or f"Target){number}" in name
