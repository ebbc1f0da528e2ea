import shutil
import subprocess

import pytest
from support import BUILD, Spall, figures, job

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
    two.refuses("run", "missing.toml", saying="missing.toml")
    assert (
        "libmpi"
        not in subprocess.run(["ldd", BUILD / "spall"], capture_output=True, text=True, check=True).stdout
    )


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
    assert "bound 1 of 1 rank to one core" in bound.stderr and "--bind-to none" in bound.stderr
