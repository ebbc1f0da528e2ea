"""Describes what a build of spall offers to scripts: its flags, JSON fields, CSV headers and counts.

Run as a program, it records that for the build in $SPALL_BUILD, which is how a release is pinned:

    SPALL_BUILD=path/to/build python3 tests/cli/interface.py tests/release/0.1.0.json
"""

import contextlib
import json
import re
import sys
import tempfile
from pathlib import Path

from support import ROOT, Spall, write, write_rows

GIRDER = "inputs/girder.toml --set resistance.initial=5800"
CRACK_RISK = "inputs/crack-risk.toml --for crack.initial --between 0,2.99"

# Each command stands alone, given the files that `prepare` makes.
COMMANDS = [
    f"run {GIRDER} --paths 1000",
    f"run {GIRDER} --paths 1000 --method importance",
    "run inputs/crack-corrosion.toml --paths 100",
    "run inputs/crack-repair.toml --paths 100",
    f"solve {GIRDER}",
    "solve inputs/chloride.toml --set time.horizon=5",
    "solve inputs/chloride.toml --method phase-type --samples 50 --order 2",
    "solve inputs/gamma-gamma.toml --set time.horizon=20",
    "solve inputs/crack-repair.toml",
    "solve inputs/shaft.toml --method form",
    "show run.h5",
    "show sweep.h5",
    "resume run.h5 --paths 2000 -o longer.h5",
    "merge run.h5 -o merged.h5",
    "verify run.h5",
    "verify run.h5 --against curve.csv --tolerance 10",
    "verify sweep.h5",
    f"sweep {GIRDER} --vary load.dead=0,100 --paths 1000",
    f"sweep {GIRDER} --vary load.dead=0,100 --one-at-a-time --method interval-product",
    f"design {CRACK_RISK}",
    f"design {CRACK_RISK} --paths 5000",
    f"design {CRACK_RISK} --vary current.initial=1,2",
    f"design {CRACK_RISK} --vary current.initial=1,2 --cases cases.csv",
    "fit gamma readings.csv",
    "fit gamma readings.csv --effect heat --rank --group heat",
    "fit two-stage inputs/synthetic-two-stage.csv --switch-level 160",
    "fit phase-type maxima.csv --order 2",
    "fit extreme maxima.csv",
    "fit chloride cores.csv --age 10",
    "fit crack-corrosion inputs/synthetic-crack-corrosion.csv",
    "fit crack-growth inputs/synthetic-crack-widths.csv",
    "forecast readings.csv",
    "forecast readings.csv --holdout 2",
    "forecast readings.csv --method mlp --epochs 3 --restarts 1",
    "devices",
    "selftest --paths 64",
    f"bench {GIRDER} --paths 1000",
]

# The files of tables that a command writes beside its output.
WRITTEN_TABLES = {
    "paths.csv": "run inputs/gamma-gamma.toml --paths 100 --trajectories-csv paths.csv",
    "refits.csv": "fit crack-corrosion inputs/synthetic-crack-corrosion.csv --bootstrap 3 --bootstrap-out refits.csv",
}


def prepare(spall):
    """Fills the working folder with synthetic inputs for COMMANDS."""
    Path("inputs").symlink_to(ROOT / "inputs")
    spall(*f"run {GIRDER} --paths 1000 -o run.h5".split())
    spall(*f"sweep {GIRDER} --vary load.dead=0,100 --paths 1000 -o sweep.h5".split())
    write("curve.csv", "time,pf\n10,0.001\n30,0.002\n")
    write("cases.csv", "crack.scale\n0.27\n0.33\n")
    write_rows("maxima.csv", "load", [(20 + i * i % 17,) for i in range(30)])
    write_rows(
        "readings.csv",
        "unit,heat,time,value",
        [(u, u % 3, t, 10 * t + (u + 2) * t * t % 7) for u in range(6) for t in range(12)],
    )
    write(
        "cores.csv",
        "core,depth_mm,chloride\nA,5,2.5\nA,15,1.6\nA,25,0.8\nA,35,0.4\nB,5,3\nB,15,1.2\nB,25,0.4\nB,35,0.1\n",
    )


def flags(spall, *command):
    """By command, each flag with the words that it accepts, if it takes one of a list."""
    options, _, subcommands = spall(*command, "--help").partition("Subcommands:")
    offered = []
    for names, value in re.findall(r"^  (-\S+)(?: (\S+))?", options, re.MULTILINE):
        words = value.split("|") if re.fullmatch(r"[a-z0-9-]+(\|[a-z0-9-]+)+", value) else []
        for name in names.split(","):
            offered += [name, *(f"{name} {word}" for word in words)]
    found = {" ".join(["spall", *command]): offered}
    for name in re.findall(r"^  ([a-z-]+)", subcommands, re.MULTILINE):
        found |= flags(spall, *command, name)
    return found


def fields(value, path=""):
    """Each leaf of a JSON value as "path: type". Null may stand for any type, so it gives the path alone."""
    if isinstance(value, dict):
        return {field for key, item in value.items() for field in fields(item, f"{path}/{key}")}
    if isinstance(value, list):
        return {path + "[]"} | {field for item in value for field in fields(item, path + "[]")}
    kinds = {bool: "boolean", int: "number", float: "number", str: "text"}
    return {path} if value is None else {path, f"{path}: {kinds[type(value)]}"}


def csv_header(spall, command):
    return spall(*command.split(), "--format", "csv").splitlines()[0]


def written_header(spall, name, command):
    spall(*command.split())
    return Path(name).read_text().splitlines()[0]


def counts(spall, example, method, *options):
    """The failures of 20,000 paths at each time, or for weighted paths the probabilities."""
    run = spall.json(
        "run", ROOT / "inputs" / f"{example}.toml", "--method", method, "--paths", 20_000, *options
    )
    return run.get("failures", run["pf"])


def all_counts(spall):
    found = {}
    for example in sorted(path.stem for path in (ROOT / "inputs").glob("*.toml")):
        for method in ("screened", "direct", "importance"):
            with contextlib.suppress(AssertionError):  # the method does not apply
                found[f"{example} {method}"] = counts(spall, example, method)
    return found


def record(spall):
    prepare(spall)
    return {
        "flags": flags(spall),
        "json": {command: sorted(fields(spall.json(*command.split()))) for command in COMMANDS},
        "csv": {command: csv_header(spall, command) for command in COMMANDS},
        "written": {
            name: [command, written_header(spall, name, command)] for name, command in WRITTEN_TABLES.items()
        },
        "counts": all_counts(spall),
    }


def as_text(sections):
    """JSON with a line for each entry, so that a change shows well."""
    blocks = []
    for name, entries in sections.items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        blocks.append(f' "{name}": {{\n{lines}\n }}')
    return "{\n" + ",\n".join(blocks) + "\n}\n"


if __name__ == "__main__":
    output = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        output.write_text(as_text(record(Spall())))
