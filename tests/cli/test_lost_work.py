"""Nothing that was computed, and no file of the user's, is ever lost."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import cases
import h5py
import pytest
from support import ROOT, job, slow, write

GIRDER = job("girder")
FINE = job("girder", "time.step=0.003")
READINGS = ROOT / "inputs" / "synthetic-crack-widths.csv"
LONG_LIVES = {
    "girder": [*job("girder", "load.frequency=2e6", "resistance.initial=1e6"), "--method", "direct"],
    "formula": job(
        "corroding-beam", "margin=1e9 + F", "processes.F.frequency=2e6", "simulation.method=direct"
    ),
}


@pytest.mark.parametrize("command", [["run"], ["sweep", "--vary", "load.dead=0,1"]])
def test_a_reader_that_leaves_costs_no_result(spall, command):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [*command, *job("girder", "time.step=0.01"), "--paths", 1e4, "--format", "csv", "-o", "q.h5"]
    subprocess.run(spall.command + list(map(str, arguments)), stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert spall.json("show", "q.h5")["complete"]


WRITERS = {
    "paths.csv": ["run", *GIRDER, "--paths", 100, "--trajectories-csv"],
    "refits.csv": [
        "fit",
        "crack-corrosion",
        ROOT / "inputs" / "synthetic-crack-corrosion.csv",
        "--bootstrap",
        2,
        "--bootstrap-out",
    ],
    "job.toml": ["fit", "crack-growth", READINGS, "--job", *job("crack-repair"), "--job-out"],
    "fit.svg": ["fit", "crack-growth", READINGS, "--plot"],
    "forecast.html": ["forecast", READINGS, "--unit", "crack", "--lags", 1, "--plot"],
    "design.svg": [
        "design",
        *job("crack-risk"),
        "--for",
        "crack.initial",
        "--between",
        "0,2.99",
        "--vary",
        "current.initial=1,2",
        "--plot",
    ],
    "report.html": ["report", ROOT / "tests" / "store" / "format-1-run.h5", "--no-verify", "-o"],
    "run.h5": ["run", *GIRDER, "--paths", 100, "-o"],
    "sweep.h5": ["sweep", *GIRDER, "--paths", 100, "--vary", "load.dead=0,1", "-o"],
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_output_goes_through_the_guard(spall, name):
    precious, path = "site,depth\nA,3\n", Path(name)
    spall.refuses(*WRITERS[name], write(name, precious), saying=[name, "--force"])
    assert path.read_text() == precious

    # Forced, the user's file lives on, however often spall then replaces its own.
    spall(*WRITERS[name], name, "--force")
    spall(*WRITERS[name], name)
    second = path.read_bytes()
    spall(*WRITERS[name], name)
    assert path.with_suffix(".previous" + path.suffix).read_text() == precious
    assert path.with_suffix(".previous-2" + path.suffix).read_bytes() == second
    assert len([other for other in os.listdir() if other != "results"]) == 3


def test_no_output_takes_the_place_of_another_or_of_an_input(spall):
    first = spall.json("run", *GIRDER, "--paths", 100, "-o", "other.h5")
    run = ["run", *GIRDER, "--paths", 10]
    spall.refuses(*run, "-o", "same.h5", "--trajectories-csv", "./same.h5", "--force", saying="two outputs")
    spall.refuses(*run, "-o", "other.h5", "--trajectories-csv", "other.previous.h5", saying="two outputs")
    spall.refuses(*run, "--trajectories-csv", "other.h5", saying="--force")
    assert spall.json("show", "other.h5") == first
    own = write("own.toml", GIRDER[0].read_text())
    spall.refuses("run", own, "-o", own, "--force", saying="is an input")
    table = write("cases.csv", "load.dead\n1\n2\n")
    spall.refuses("sweep", own, "--cases", table, "-o", table, "--force", saying="is an input")


def test_a_save_that_was_killed_between_its_two_renames_does_not_block_the_name(spall):
    first = spall.json("run", *GIRDER, "--paths", 100, "-o", "run.h5")
    os.link("run.h5", "run.previous.h5")
    second = spall.json("run", *GIRDER, "--paths", 200, "-o", "run.h5")
    assert (spall.json("show", "run.previous.h5"), spall.json("show", "run.h5")) == (first, second)


def test_a_users_table_that_looks_like_spalls_is_kept_for_good(spall):
    measured = "unit,time,resistance\n1,0,5800\n1,5,5750.5\n"
    write("paths.csv", measured)
    for _ in range(3):
        spall(*WRITERS["paths.csv"], "paths.csv")
    assert Path("paths.previous.csv").read_text() == measured


@pytest.mark.parametrize(
    ("command", "group"), [(["run"], ""), (["sweep", "--vary", "load.dead=0,1"], "cases/0002/")]
)
def test_resuming_keeps_the_stored_solutions(spall, command, group):
    spall(*command, *job("girder", "resistance.initial=5000"), "--paths", 1000, "-o", "out.h5")
    spall("verify", "out.h5", "--store")
    spall("resume", "out.h5", "--paths", 2000)
    with h5py.File("out.h5") as file:
        assert file[group + "simulation"].attrs["paths"] == 2000
        assert len(file[group + "solutions/exact/pf"]) == 30


def test_merging_keeps_the_stored_solutions(spall):
    for index in range(2):
        spall(
            "run",
            *job("girder", "resistance.initial=5000"),
            "--paths",
            1000,
            "--shard",
            f"{index}/2",
            "-o",
            f"{index}.h5",
        )
    spall("verify", "1.h5", "--store")
    spall("merge", "0.h5", "1.h5", "-o", "all.h5")
    with h5py.File("all.h5") as file:
        assert list(file["solutions"]) == ["exact"]


def test_a_sweep_keeps_its_good_cases_and_names_a_bad_one(spall):
    study = ["sweep", cases.one_bad_case(), "--method", "fosm", "-o", "out.h5", "--vary"]
    sweep = spall.json(*study, "variables.r.mean=5,4,0,3")
    assert "case 3 (variables.r.mean = 0) could not be run" in spall.stderr
    assert [len(case["pf"]) for case in sweep["cases"]] == [1, 1, 0, 1]
    assert "not a finite number" in sweep["cases"][2]["problem"] and not sweep["complete"]
    assert spall.json("show", "out.h5") == sweep == spall.json("resume", "out.h5")
    spall("report", "out.h5", "-o", "report.html")
    assert "could not be run" in Path("report.html").read_text()
    spall.refuses(*study, "variables.r.mean=0,-1", saying="every case failed")
    assert spall.json("show", "out.h5") == sweep


# The lives below take minutes each, so the generous waits test that they are dropped, not how fast.


@pytest.mark.parametrize("name", LONG_LIVES)
def test_a_time_limit_does_not_wait_for_a_long_life(spall, name):
    process = spall.start("run", *LONG_LIVES[name], "--max-seconds", 0.1, "-o", "out.h5")
    assert process.wait(10) == 0
    run = spall.json("show", "out.h5")
    assert (run["paths"], run["complete"], run["pf"][0], run["upper"][0]) == (0, False, None, 1)
    assert "no path was finished" in spall.stderr
    assert spall.json("resume", "out.h5", "--max-seconds", 0.1)["stopped_by"] == "max-seconds"


@pytest.mark.parametrize("name", LONG_LIVES)
def test_a_signal_does_not_wait_for_a_long_life(spall, name):
    process = spall.start("run", *LONG_LIVES[name], "-o", "out.h5")
    deadline = time.monotonic() + 60
    while (
        not int(Path(f"/proc/{process.pid}/status").read_text().split("SigCgt:")[1].split()[0], 16) & 1 << 14
    ):
        assert time.monotonic() < deadline
        time.sleep(0.01)  # until it catches SIGTERM
    process.send_signal(signal.SIGTERM)
    assert process.wait(10) == 130
    assert os.listdir() == []


def limit_memory(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


@slow
def test_a_sweeps_memory_does_not_grow_with_its_cases(spall):
    def peak_megabytes(*arguments):
        process = spall.start(*arguments)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss / 1024

    peaks = {}
    for count in (5, 35):
        study = [
            *FINE,
            "--vary",
            f"load.dead=1:{count}:1",
            "--paths",
            64,
            "--format",
            "csv",
            "-o",
            f"{count}.h5",
        ]
        peaks[count] = [
            peak_megabytes("sweep", *study),
            peak_megabytes("show", f"{count}.h5", "--format", "json"),
            peak_megabytes("resume", f"{count}.h5", "--paths", 128),
        ]
    # Thirty more cases hold 30 MB.
    assert all(many < few + 10 for few, many in zip(peaks[5], peaks[35], strict=True))
    study = [*FINE, "--vary", "load.dead=1:150:1", "--paths", 64, "--threads", 2]
    spall("sweep", *study, preexec_fn=limit_memory(400))


@slow
def test_running_out_of_memory_is_a_failure_of_the_system(spall):
    first = spall.json("run", *GIRDER, "--paths", 1000, "-o", "out.h5")
    arguments = [
        "run",
        *job("chloride", "time.step=0.01"),
        "--paths",
        1000,
        "--trajectories",
        400,
        "--threads",
        2,
        "--backend",
        "cpu",
        "-o",
        "out.h5",
    ]
    statuses = []
    for megabytes in range(60, 900, 15):
        done = subprocess.run(
            spall.command + list(map(str, arguments)),
            capture_output=True,
            preexec_fn=limit_memory(megabytes),
            check=False,
        )
        statuses.append(done.returncode)
        if done.returncode == 0:
            break
        assert spall.json("show", "out.h5") == first
    assert set(statuses) - {127} == {0, 3}  # with 127 the program could not be loaded


def test_a_sweep_into_a_device_leaves_nothing_behind(spall):
    spall.environment["TMPDIR"] = os.getcwd()
    assert spall.json("sweep", *GIRDER, "--paths", 100, "--vary", "load.dead=0,1", "-o", os.devnull)[
        "complete"
    ]
    assert os.listdir() == []


def test_a_full_disk_leaves_a_sweeps_last_result(spall):
    study = ["sweep", *GIRDER, "--paths", 100, "-o", "out.h5", "--vary"]
    first = spall.json(*study, "load.dead=0,1")
    for limit in (2_000, 30_000, 200_000):
        spall.refuses(
            *study,
            "load.dead=0:20:1",
            saying=["out.h5: cannot write"],
            status=3,
            preexec_fn=lambda size=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        )
        assert spall.json("show", "out.h5") == first
        assert os.listdir() == ["out.h5"]


@slow
def test_a_killed_sweep_resumes_from_its_checkpoint(spall):
    study = [*GIRDER, "--method", "direct", "--paths", 1e6, "--vary", "load.dead=0:9:1"]
    process = spall.start("sweep", *study, "--checkpoint", 0.02, "-o", "out.h5")
    while not Path("out.h5").exists():
        assert process.poll() is None
        time.sleep(0.005)
    time.sleep(0.2)
    process.kill()
    process.wait()
    resumed = spall.json("resume", "out.h5", "--checkpoint", 0.02)["cases"]
    assert [case["failures"] for case in resumed] == [
        case["failures"] for case in spall.json("sweep", *study)["cases"]
    ]
    assert not [name for name in os.listdir() if name.startswith(".")]
