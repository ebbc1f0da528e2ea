"""The module among threads, signals, other processes and other libraries."""

import concurrent.futures
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading

import h5py
import pytest
from support import BUILD, ROOT, SHARED

import spall

GIRDER = spall.example("girder")
ENDLESS = {"paths": 1e14}


def interrupt_once_begun(share, _seconds):
    if share:
        os.kill(os.getpid(), signal.SIGINT)


def test_ctrl_c_keeps_the_work_so_far():
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])  # it needs Python's lock to run
    timer.start()
    with pytest.raises(KeyboardInterrupt) as raised:
        spall.run(GIRDER, output="run.h5", **ENDLESS)
    part = raised.value.result
    assert part is spall.last_interrupted()
    assert 0 < part.paths == spall.read("run.h5").paths and not part.complete


def test_an_interrupted_sweep_resumes():
    keywords = {"vary": {"load.dead": range(40)}, "paths": 2e6}
    with pytest.raises(spall.Interrupted) as raised:
        spall.sweep(GIRDER, progress=interrupt_once_begun, **keywords)
    assert (
        not raised.value.result.complete and repr(raised.value.result) and raised.value.result._repr_html_()
    )
    finished = spall.resume(pickle.loads(pickle.dumps(raised.value.result)))
    assert (finished.failures == spall.sweep(GIRDER, **keywords).failures).all()


def test_work_that_is_of_no_use_unfinished_just_stops():
    with pytest.raises(KeyboardInterrupt):
        spall.design(
            GIRDER, "load.dead", (0, 3000), progress=lambda *_: os.kill(os.getpid(), signal.SIGINT), **ENDLESS
        )
    with pytest.raises(ZeroDivisionError):
        spall.run(GIRDER, progress=lambda *_: 1 / 0, **ENDLESS)


def test_progress_is_shown_when_asked_for(capsys):
    spall.run(GIRDER, max_seconds=1.5, progress=True, **ENDLESS)
    assert "%" in capsys.readouterr().err


def work(seed):
    swept = spall.sweep(
        GIRDER, vary={"load.dead": [0, 300]}, paths=2e4, seed=seed, output=f"{os.getpid()}-{seed}.h5"
    )
    stored = pickle.loads(pickle.dumps(spall.read(swept.saved[0])))
    return stored.pf.tolist(), spall.solve(
        spall.example("gamma-gamma"), settings={"time.horizon": 5}
    ).pf.tolist()


def test_threads_get_what_they_would_alone():
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(24))) == [work(seed) for seed in range(24)]


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_other_processes_after_this_one_has_used_its_threads(start):
    expected = [work(seed) for seed in range(2)]
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.map_async(work, range(2)).get(120) == expected
        assert pool.apply(spall.run, [GIRDER], {"paths": 1000}).paths == 1000


def test_h5py_reads_a_file_that_spall_holds_open():
    swept = spall.sweep(GIRDER, vary={"load.dead": [0, 300]}, paths=1e5, output="sweep.h5")
    with h5py.File("sweep.h5") as file:
        assert (
            list(file["cases/0002/simulation/pf"]) == list(spall.read("sweep.h5").pf[1]) == list(swept.pf[1])
        )


def python(*arguments, prefix=(), **options):
    return subprocess.run(
        [*prefix, sys.executable, "-B", *arguments], capture_output=True, text=True, check=False, **options
    )


def test_importing_it_loads_nothing_heavy():
    loaded = python("-c", "import spall, sys; print(*sys.modules)").stdout.split()
    assert "spall" in loaded and not {"numpy", "pandas", "matplotlib"} & set(loaded)


@pytest.mark.parametrize("paths", [1e14, 100])
def test_python_ends_quietly_while_daemon_threads_work(paths):
    script = f"""
import spall, threading, time
def work():
    while True:
        spall.run(spall.example("girder"), paths={paths}).to_dict()
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.5)
"""
    ended = python("-W", "ignore", "-c", script)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_a_file_that_h5py_is_writing_is_not_called_damaged():
    spall.run(GIRDER, paths=1000, output="run.h5")
    with h5py.File("run.h5", "r+"), pytest.raises(spall.InputError, match="open for writing"):
        spall.read("run.h5")


def test_the_command_comes_with_the_module(program):
    arguments = ["solve", str(ROOT / "inputs" / "gamma-gamma.toml"), "--format", "csv"]
    assert python("-m", "spall", *arguments).stdout == program(*arguments)
    refused = python("-m", "spall", *arguments, "--threads", "0")
    assert (refused.returncode, refused.stderr) == (2, "error: --threads: must be 1 or more, got 0\n")


def test_the_gpu_from_python():
    simulator = SHARED / "tools" / "ptxsim" / "run"
    if not simulator.exists() or b"libcudart" not in subprocess.check_output(["ldd", BUILD / "spall"]):
        pytest.skip("it needs ../shared/tools/ptxsim and a build with the shared CUDA runtime")
    script = "import spall; r = spall.run(spall.example('girder'), paths=2e5, backend='cuda'); print(r.backend, *r.failures)"
    backend, *failures = python("-c", script, prefix=["bash", simulator]).stdout.split()
    assert (backend, list(map(int, failures))) == ("cuda", list(spall.run(GIRDER, paths=2e5).failures))
