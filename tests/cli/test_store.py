import os
import resource
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import ROOT, job, slow, write

GIRDER = job("girder")
RESULT = Path("results/girder.h5")


def test_the_layout_of_format_2(spall):
    run = spall.json("run", *GIRDER, "--paths", 5000)
    spall("verify", RESULT, "--store", "--method", "interval-product")
    with h5py.File(RESULT) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("spall-results", 5)
        assert "paths = 5000" in file["job"][()].decode()
        simulation = file["simulation"]
        for name in ("method", "backend", "device", "seed", "paths", "seconds", "complete"):
            assert simulation.attrs[name] == run[name]
        for name in ("time", "pf", "std_error", "lower", "upper", "failures"):
            assert list(simulation[name]) == run[name]
            assert simulation[name].fletcher32
            assert simulation[name].attrs["units"] and simulation[name].attrs["description"]
        assert simulation["path_ranges"][:].tolist() == [[0, 5000]]
        assert file["solutions/interval-product/time"][1] == pytest.approx(1.9709, abs=1e-4)


@pytest.mark.parametrize(
    "name", ["girder", "chloride", "weibull-gamma", "crack-corrosion", "crack-repair", "concrete-beam"]
)
def test_samples_are_the_paths_that_were_counted(spall, name):
    run = spall.json("run", *job(name), "--paths", 4000, "--shard", "1/2", "-o", "out.h5")
    with h5py.File("out.h5") as file:
        samples = file["simulation/samples"]
        assert samples.attrs["first_path"] == 2000
        assert [int((samples["failure_times"][:] <= time).sum()) for time in run["time"]] == run["failures"]
        for paths in samples["trajectories"].values():
            assert paths.shape == (50, len(run["time"]) + 1)
            assert np.isfinite(paths).all()


@pytest.mark.parametrize("method", ["screened", "direct"])
def test_trajectories_follow_the_law_of_the_process_and_their_own_fate(spall, method):
    settings = job(
        "girder",
        "resistance.initial=5000",
        "load.intensity=4000",
        "load.frequency=5",
        "degradation.scale=0.02",
    )
    spall("run", *settings, "--method", method, "--paths", 2000, "--trajectories", 2000)
    with h5py.File(RESULT) as file:
        loss, ends = (
            file["simulation/samples/trajectories/loss"][:],
            file["simulation/samples/failure_times"][:],
        )
    steps = np.diff(loss)
    assert steps.min() >= 0
    # Each step is Ga(0.25, 0.02), whose kurtosis is 27.
    assert steps.mean() == pytest.approx(0.005, abs=4.5 * 0.01 / np.sqrt(steps.size))
    assert steps.var() == pytest.approx(1e-4, rel=4.5 * np.sqrt(26 / steps.size))
    failed = np.flatnonzero(ends <= 30)
    assert len(failed) > 100
    assert (loss[failed, np.ceil(ends[failed]).astype(int)] >= 0.2 - 1e-6).all()


def test_a_replaced_result_is_kept_and_other_files_need_force(spall):
    first = spall.json("run", *GIRDER, "--paths", 1000)
    spall("run", *GIRDER, "--paths", 2000)
    assert spall.json("show", "results/girder.previous.h5") == first
    spall.refuses("run", *GIRDER, "-o", write("notes.h5", "precious"), saying="--force")
    assert Path("notes.h5").read_text() == "precious"
    spall("run", *GIRDER, "--paths", 10, "-o", "notes.h5", "--force")
    assert sorted(os.listdir("results")) == ["girder.h5", "girder.previous.h5"]


def test_a_full_disk_loses_nothing(spall):
    first = spall.json("run", *GIRDER, "--paths", 1000)

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    spall.refuses("run", *GIRDER, "--paths", 2000, saying="cannot write", status=3, preexec_fn=small_disk)
    assert spall.json("show", RESULT) == first
    assert os.listdir("results") == ["girder.h5"]


def test_an_unwritable_path_is_found_before_the_run(spall):
    spall.refuses(
        "run",
        *GIRDER,
        "--paths",
        1e15,
        "-o",
        Path(write("file", "")) / "out.h5",
        saying="cannot write",
        status=3,
    )


def test_foreign_newer_and_cut_files(spall):
    spall("run", *GIRDER, "--paths", 1000)
    spall.refuses("show", GIRDER[0], saying="not a spall result")
    spall.refuses("show", write("cut.h5", RESULT.read_bytes()[:9000]), saying=["cut.h5", "damaged"])
    h5py.File("foreign.h5", "w").close()
    spall.refuses("verify", "foreign.h5", saying="not a spall result")
    with h5py.File(RESULT, "r+") as file:
        file.attrs["format_version"] = 6
    spall.refuses("show", RESULT, saying="newer")


@slow
def test_damage_is_never_misread(spall):
    expected = spall.json("run", *GIRDER, "--paths", 50, "--trajectories", 1)
    whole = RESULT.read_bytes()
    text = whole.index(b"GCOL")
    random = np.random.default_rng(1)
    for place in [*random.integers(0, len(whole), 150), *random.integers(text, text + 1000, 150)]:
        damaged = bytearray(whole)
        damaged[place] ^= 1 << int(random.integers(8))
        write("damaged.h5", bytes(damaged))
        try:
            shown = spall.json("show", "damaged.h5")
        except AssertionError:
            spall.refuses("show", "damaged.h5", saying="damaged.h5")
        else:
            assert shown == expected, place


@pytest.mark.parametrize("name", ["format-1-run", "format-1-sweep", "format-2-run", "format-2-sweep"])
def test_stored_results_keep_opening(spall, name):
    shutil.copy(ROOT / "tests" / "store" / f"{name}.h5", "old.h5")
    shown = spall.json("show", "old.h5")
    with h5py.File("old.h5") as file:
        stored = file["cases/0001/simulation" if "cases" in shown else "simulation"]
        assert shown.get("cases", [shown])[0]["failures"] == list(stored["failures"])
        failures = list(stored["failures"])
    assert spall.json("verify", "old.h5")["consistent"]
    spall("report", "old.h5", "-o", "old.html")
    # If this fails, the streams have changed: raise the Plan's sampling_scheme.
    assert spall.json("run", write("job.toml", spall("show", "old.h5", "--job")))["failures"] == failures
