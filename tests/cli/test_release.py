"""What release 0.1.0 offered keeps working. tests/release/README.md says where the records come from."""

import json
import shutil

import h5py
import interface
import pytest
from support import ROOT, slow, write

RELEASE = json.loads((ROOT / "tests" / "release" / "0.1.0.json").read_text())
# Wrong results, which are now null: an approximation gave an error of 0.
CORRECTED = {
    command: {"/error[]: number", "/error_estimate: number"}
    for command in RELEASE["json"]
    if command.startswith("solve") and any(word in command for word in ("phase-type", "crack-repair", "form"))
}
# A pilot now finds their density. test_tuning_store.py checks that stored runs keep the one that they had.
RETUNED = {"chloride importance", "fib-splash importance", "shaft importance"}


def stored(name):
    return shutil.copy(ROOT / "tests" / "store" / f"format-1-{name}.h5", f"{name}.h5")


def afresh(spall, name, *more):
    """An unbroken run of the job in a stored result."""
    return spall.json("run", write("job.toml", spall("show", name, "--job")), *more)


def figures(run):
    return {key: run.get(key) for key in ("paths", "complete", "time", "failures", "pf", "std_error")}


def test_every_flag_is_still_there(spall):
    offered = interface.flags(spall)
    for command, flags in RELEASE["flags"].items():
        assert set(flags) <= set(offered[command]), command


def test_json_keeps_its_fields_and_csv_its_columns(spall):
    interface.prepare(spall)
    for command, fields in RELEASE["json"].items():
        assert set(fields) - CORRECTED.get(command, set()) <= interface.fields(
            spall.json(*command.split())
        ), command
    for command, header in RELEASE["csv"].items():
        assert interface.csv_header(spall, command) == header, command
    for name, (command, header) in RELEASE["written"].items():
        assert interface.written_header(spall, name, command) == header, command


@slow
@pytest.mark.parametrize("case", [case for case in RELEASE["counts"] if case not in RETUNED])
def test_every_example_gives_the_counts_that_it_gave(spall, case):
    # Weights follow from a search on the host, whose last digits depend on the C library.
    tolerance = 1e-3 if case.endswith("importance") else 0
    # The release checked a formula on the grid alone.
    rule = ["--set", "simulation.checks=grid"] if "-beam " in case else []
    assert interface.counts(spall, *case.split(), *rule) == pytest.approx(
        RELEASE["counts"][case], rel=tolerance, abs=0
    )


@pytest.mark.parametrize("name", ["run", "weighted", "shard-0", "interrupted", "means"])
def test_a_stored_run_opens_whole(spall, name):
    shown = spall.json("show", stored(name))
    with h5py.File(f"{name}.h5") as file:
        run = file["simulation"]
        for field in ("method", "seed", "paths", "complete", "stopped_by"):
            assert shown[field] == run.attrs[field]
        for field in ("time", "pf", "std_error", "lower", "upper"):
            assert shown[field] == list(run[field])
        for field, values in run["series"].items():
            assert shown[field] == list(values)
    assert spall.json("verify", f"{name}.h5")["consistent"]
    spall("report", f"{name}.h5", "-o", "report.html")


@pytest.mark.parametrize("name", ["run", "weighted", "means"])
def test_a_stored_run_extends(spall, name):
    longer = spall.json("resume", stored(name), "--paths", 30_000)
    assert figures(longer) == figures(afresh(spall, f"{name}.h5"))
    assert longer["paths"] == 30_000


def test_an_interrupted_run_resumes(spall):
    before = spall.json("show", stored("interrupted"))
    assert (before["complete"], before["stopped_by"]) == (False, "interrupt")
    assert figures(spall.json("resume", "interrupted.h5")) == figures(afresh(spall, "interrupted.h5"))


def test_a_stored_shard_merges_with_a_new_one_or_resumes_alone(spall):
    whole = figures(afresh(spall, stored("shard-0")))
    afresh(spall, "shard-0.h5", "--shard", "1/2", "-o", "shard-1.h5")
    assert figures(spall.json("merge", "shard-0.h5", "shard-1.h5", "-o", "all.h5")) == whole
    spall("merge", "shard-0.h5", "-o", "half.h5")
    assert figures(spall.json("resume", "half.h5")) == whole


def test_an_unfinished_sweep_resumes(spall):
    assert not spall.json("show", stored("unfinished-sweep"))["complete"]
    cases = spall.json("resume", "unfinished-sweep.h5")["cases"]
    assert len(cases) == 3
    for case in cases:
        dead = f"load.dead={case['values']['load.dead']}"
        assert figures(case) == figures(afresh(spall, "unfinished-sweep.h5", "--set", dead))


def test_a_stored_solution_opens(spall):
    shown = spall.json("show", stored("solution"))
    with h5py.File("solution.h5") as file:
        assert shown["pf"] == list(file["solutions/form/pf"])
    assert shown["design_points"]
    spall("report", "solution.h5", "-o", "report.html")
