"""What observations cost: whole commands on one thread, with start-up and tuning. Times are medians of three."""

import json
import math
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def contents(count: int) -> list[str]:
    rows = []
    for _ in range(count):
        age, depth = random.choice([10, 15, 20]), random.uniform(2, 45)
        value = random.gauss(3.2 * math.erfc(depth / math.sqrt(44 * age)), 0.03)
        rows.append(f"{age},content,{depth:.2f},{value:.4f},0.03,")
    return rows


def losses(count: int, sd: float) -> list[str]:
    rows, loss = [], 0.0
    for number in range(1, count + 1):
        loss += random.gammavariate(15 / count, 0.005)
        rows.append(f"{15 * number / count:.4f},loss,,{random.gauss(loss, sd):.5f},{sd},")
    return rows


def measure(name: str, job: str, rows: list[str], *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(ROOT / "build" / "spall"), "run", str(ROOT / "inputs" / f"{job}.toml"), *options]
        command += ["--backend", "cpu", "--threads", "1", "--format", "json"]
        if rows:
            Path(folder, "found.csv").write_text("\n".join(["time,of,depth_mm,value,sd,survived", *rows, ""]))
            command += ["--observations", "found.csv"]
        seconds = []
        for _ in range(3):
            start = time.perf_counter()
            run = json.loads(subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout)
            seconds.append(time.perf_counter() - start)
    share = run.get("effective_sample_size", run["paths"]) / run["paths"]
    cov = run["std_error"][-1] / run["pf"][-1]
    print(f"| {name} | {statistics.median(seconds):.2f} | {100 * share:.3g} | {100 * cov:.2g} |", flush=True)


def main() -> None:
    random.seed(1)
    print("| job | seconds | effective paths, % | error of the last pf, % |\n| --- | ---: | ---: | ---: |")
    for count in (20, 200):
        measure(
            f"deck, {count} contents",
            "deck",
            contents(count),
            "--set",
            "time.horizon=50",
            "--target-cov",
            "0.01",
        )
    measure("girder, 1e7 paths", "girder", [])
    measure("the same, given survival to 15 years", "girder", ["15,,,,,true"])
    for count, sd in ((1, 0.01), (20, 0.01), (20, 0.001), (200, 0.01), (200, 0.002)):
        measure(
            f"girder, 1e5 paths, losses with an sd of {sd}: {count}",
            "girder",
            losses(count, sd),
            "--paths",
            "1e5",
        )


if __name__ == "__main__":
    main()
