"""What can be said of the CUDA kernels without a GPU. These are counts, not speeds.

Usage: cuda_counts.py SIMULATOR, the `run` script of a PTX simulator that heeds PTXSIM_STATS.
Prints registers and spills from ptxas, and PTX instructions a path and lane balance.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Enough paths that each thread takes several, as on a real device.
RUNS = [
    ("girder", "screened", 4e6), ("girder", "direct", 3e5), ("girder", "importance", 1e6), ("chloride", "direct", 4e6),
    ("gamma-gamma", "direct", 4e6), ("crack-corrosion", "direct", 2e4), ("crack-repair", "direct", 1e4), ("shaft", "direct", 1e6),
    ("corroding-beam", "screened", 2e6), ("corroding-beam", "direct", 2e4), ("girder-formula", "screened", 1e6),
    ("carbonation", "direct", 1e6), ("parking-deck", "direct", 1e5),
]  # fmt: skip


def print_registers(folder: Path) -> None:
    print(f"{'kernel, for compute 7.5':<60} registers  spilled bytes  stack bytes")
    for source in sorted((ROOT / "build" / "launchers").glob("*.cu")):
        if source.stem == "probe":
            continue
        flags = [
            "-std=c++20",
            "-fmad=false",
            "-O3",
            "-arch=sm_75",
            "-DSPALL_TARGET=cuda",
            f"-I{ROOT}",
            "-Xptxas=-v",
            "-cubin",
        ]
        log = subprocess.run(
            ["nvcc", *flags, source, "-o", folder / "kernel"], capture_output=True, text=True, check=True
        ).stderr
        pattern = r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) registers"
        for symbol, stack, spilled, registers in re.findall(pattern, log, re.DOTALL):
            name = subprocess.run(
                ["c++filt", "-p", symbol], capture_output=True, text=True, check=True
            ).stdout
            print(
                f"{re.sub(r'spall::kernel::(cuda::)?| ', '', name.strip()):<60} {registers:>9} {spilled:>14} {stack:>12}"
            )


def print_instructions(simulator: str, folder: Path) -> None:
    print(f"\n{'job, method':<30} instructions a path  lane balance  f64  inexact")
    listed = {job for job, _, _ in RUNS}
    others = [file.stem for file in sorted((ROOT / "inputs").glob("*.toml")) if file.stem not in listed]
    for job, method, paths in RUNS + [(job, "", 2e4 if job.startswith("crack") else 1e6) for job in others]:
        arguments = [
            "run",
            ROOT / "inputs" / f"{job}.toml",
            *(["--method", method] if method else []),
            "--paths",
            paths,
            "--backend",
            "cuda",
            "-o",
            folder / "run.h5",
        ]
        command = list(map(str, [simulator, ROOT / "build" / "spall", *arguments]))
        log = subprocess.run(
            command, capture_output=True, text=True, check=True, env=os.environ | {"PTXSIM_STATS": "1"}
        ).stderr
        totals = dict(re.findall(r"(\w+)=([\d.]+)", log))
        each = float(totals["instructions"]) / paths
        print(
            f"{f'{job} {method}':<30} {each:>19.0f} {totals['lane_balance']:>13} {totals['f64']:>4} {totals['inexact']:>8}",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_registers(Path(scratch))
        print_instructions(sys.argv[1], Path(scratch))
