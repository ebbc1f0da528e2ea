import json
import os
import shutil
import signal
import time
from pathlib import Path

import pytest
from observed import INSPECTED
from support import BUILD, SIMULATOR, Spall, figures, job, output_of, simulated

GIRDER = job("girder")
DIRECT = [*GIRDER, "--method", "direct", "--threads", 1]


def on_ranks(count, binding="none"):
    if not (BUILD / "spall-mpi").exists() or not shutil.which("mpirun"):
        pytest.skip("this build has no MPI")
    # Shared memory between the ranks, and loopback for the launcher.
    settings = {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
        "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    }
    return Spall(
        "mpirun", "--oversubscribe", "--bind-to", binding, "-n", count, program="spall-mpi", **settings
    )


def test_ranks_give_the_counts_of_one_run(spall):
    three, two = on_ranks(3), on_ranks(2)
    whole = figures(spall.json("run", *DIRECT, "--paths", 1e6))
    run = three.json("run", *DIRECT, "--paths", 1e6)
    assert figures(run) == whole
    assert run["device"].startswith("3 ranks")
    assert not three.json("run", *DIRECT, "--paths", 1e6, "--max-seconds", 0.02, "-o", "cut.h5")["complete"]
    assert figures(two.json("resume", "cut.h5")) == whole
    study = ["sweep", *job("crack-repair"), "--vary", "repair.cycle=4,8", "--paths", 5e4]
    assert [figures(case) for case in two.json(*study)["cases"]] == [
        figures(case) for case in spall.json(*study)["cases"]
    ]
    rare = ["run", *job("shaft"), "--method", "auto", "--paths", 3e6]
    assert figures(two.json(*rare)) == figures(spall.json(*rare))
    two.refuses("run", "missing.toml", saying="missing.toml")
    assert "libmpi" not in output_of("ldd", BUILD / "spall")


def test_ranks_drop_a_long_life_at_a_time_limit(spall):
    long_lives = [
        *job("girder", "load.frequency=2e6", "resistance.initial=1e6"),
        "--method",
        "direct",
        "--threads",
        1,
    ]
    assert on_ranks(2).json("run", *long_lives, "--max-seconds", 0.1)["paths"] == 0


def test_ranks_share_out_the_cores_and_say_when_they_are_bound(spall):
    cores = spall.json("devices")["threads"]
    if cores < 2:
        pytest.skip("it needs two cores")
    run = ["run", *GIRDER, "--paths", 1e4, "--backend", "cpu"]
    free = on_ranks(2)
    assert f", {(cores + 1) // 2} thread" in free.json(*run)["device"]
    assert "bound" not in free.stderr
    bound = on_ranks(1, "hwthread")
    assert bound.json(*run)["device"].endswith(", 1 thread")
    assert "1 of 1 rank is bound to one core" in bound.stderr and "--bind-to none" in bound.stderr


def test_a_hangup_to_every_rank_saves(spall):
    launcher = on_ranks(2).start("run", *DIRECT, "--paths", 1e12, "--checkpoint", 0.2, "-o", "cut.h5")
    while launcher.poll() is None and not Path("cut.h5").exists():
        time.sleep(0.05)
    for rank in output_of("pgrep", "-P", launcher.pid).split():
        os.kill(int(rank), signal.SIGHUP)
    assert launcher.wait(60) == 130
    assert spall.json("show", "cut.h5")["stopped_by"] == "interrupt"


def test_commands_on_hardware_say_that_they_leave_the_other_ranks_out(spall):
    two = on_ranks(2)
    two("devices")
    assert "rank 0 alone" in two.stderr


def run_on_simulated_ranks(first, second, *options):
    """Each has its own settings of the simulator."""
    simulated()
    ranks = on_ranks(1)
    program = ranks.command.pop()
    run = ["run", *GIRDER, "--paths", 3e7, "--format", "json", *options]
    printed = ranks(
        *("env", first, "bash", SIMULATOR, program, *run),
        *(":", "-n", 1, "env", second, "bash", SIMULATOR, program),
    )
    return json.loads(printed), ranks.stderr


def test_a_rank_without_its_gpu_is_named(spall):
    expected = spall.json("run", *GIRDER, "--paths", 3e7, "--backend", "cpu")["failures"]
    run, log = run_on_simulated_ranks("PTXSIM_DEVICES=1", "PTXSIM_FAIL_LAUNCH=1")
    assert (run["backend"], run["failures"]) == ("mixed", expected) and run["device"].endswith("; 1 on cpu")
    assert "warning: rank 1 on " in log and "runs on the CPU: GPU 0" in log

    run, log = run_on_simulated_ranks("PTXSIM_FAIL_LAUNCH=1", "PTXSIM_DEVICES=0")
    assert (run["backend"], run["failures"]) == ("cpu", expected)
    assert "warning: no GPU is left; going on with the CPU" in log


def test_other_ranks_go_on_when_the_first_has_no_device_left(spall):
    target = ["--target-cov", 0.03]
    expected = spall.json("run", *GIRDER, "--paths", 3e7, "--backend", "cpu", *target)
    run, _ = run_on_simulated_ranks("PTXSIM_FAIL_LAUNCH=1", "PTXSIM_DEVICES=1", "--backend", "cuda", *target)
    assert run["paths"] > 4096 and figures(run) == figures(expected)


def test_ranks_update_as_one_run_does(spall):
    run = ["run", *INSPECTED, "--paths", 2e5, "--threads", 1]
    assert figures(on_ranks(2).json(*run)) == figures(spall.json(*run))
