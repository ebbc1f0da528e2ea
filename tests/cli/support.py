"""What the command-line tests share."""

import csv
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SPALL_BUILD", ROOT / "build"))
SHARED = ROOT.parent / "shared"
SIMULATOR = SHARED / "tools" / "ptxsim" / "run"
SANITIZED = os.environ.get("SPALL_SANITIZED", "OFF").upper() in ("ON", "TRUE", "1")
slow = pytest.mark.slow


class Spall:
    def __init__(self, *prefix, program="spall", **environment):
        self.command = [*map(str, prefix), str(BUILD / program)]
        self.environment = os.environ | environment
        self.stderr = ""

    def __call__(self, *arguments, status=0, **options):
        done = subprocess.run(
            self.command + [str(a) for a in arguments],
            capture_output=True,
            text=True,
            env=self.environment,
            timeout=900,
            check=False,
            **options,
        )
        self.stderr = done.stderr
        assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
        return done.stdout

    def json(self, *arguments, status=0):
        return json.loads(self(*arguments, "--format", "json", status=status), parse_constant=pytest.fail)

    def refuses(self, *arguments, saying, status=2, **options):
        self(*arguments, status=status, **options)
        for part in [saying] if isinstance(saying, str) else saying:
            assert part in self.stderr

    def start(self, *arguments):
        return subprocess.Popen(
            self.command + [str(a) for a in arguments],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=self.environment,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the tests may run under nohup
        )


def simulated(**environment):
    if not SIMULATOR.exists():
        pytest.skip("../shared/tools/ptxsim is absent")
    if not shutil.which("nvcc") or "libcudart" not in output_of("ldd", BUILD / "spall"):
        pytest.skip("this build has no shared CUDA runtime")
    return Spall("bash", SIMULATOR, **environment)


def job(name, *settings):
    """The arguments for an example, with --set for each setting."""
    return [ROOT / "inputs" / f"{name}.toml", *sets(*settings)]


def sets(*settings):
    return [part for setting in settings for part in ("--set", setting)]


def law(name, **parameters):
    return "{" + ", ".join([f'distribution="{name}"', *(f"{k}={v}" for k, v in parameters.items())]) + "}"


def write(name, text):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def write_rows(name, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    return write(name, "\n".join(lines) + "\n")


def reference(name):
    with (ROOT / "tests" / "reference" / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}


def measured(name):
    """Real measurements are not part of the repository."""
    if not (SHARED / "data" / name).exists():
        pytest.skip(f"../shared/data/{name} is absent")
    return SHARED / "data" / name


def at(result, times, field="pf"):
    places = [int(np.argmin(np.abs(np.array(result["time"]) - time))) for time in times]
    assert np.allclose(np.array(result["time"])[places], times)
    return np.array(result[field], dtype=float)[places]


def assert_sampled(run, times, truth, *, accuracy=1e-5, truth_paths=None, field="pf"):
    """Exact binomial tests, which together reject a right curve once in 1e5 runs."""
    truth, paths = np.asarray(truth, dtype=float), run["paths"]
    miss = 1e-5 / (2 * len(truth))
    low, high = truth * (1 - accuracy), np.minimum(truth * (1 + accuracy), 1)
    if truth_paths:
        count = np.round(truth * truth_paths)
        reach = stats.norm.isf(miss) * np.sqrt((count + 2) * (truth_paths - count + 2) / truth_paths**3)
        # The two errors add in squares, so the reference's adds only this much to the run's own.
        share = np.sqrt(1 + truth_paths / paths) - np.sqrt(truth_paths / paths)
        low, high = np.maximum(low - share * reach, 0), np.minimum(high + share * reach, 1)
    counts = np.round(at(run, times, field) * paths)
    assert np.all(stats.binom.cdf(counts, paths, low) > miss), counts / paths - truth
    assert np.all(stats.binom.sf(counts - 1, paths, high) > miss), counts / paths - truth


def assert_recovered(fit, truth):
    """Each estimate is within four of its standard errors."""
    assert fit["converged"]
    for name, value in truth.items():
        assert abs(fit["parameters"][name] - value) < 4 * fit["std_errors"][name], name


def assert_weighted(run, truth, accuracy=0):
    truth = np.asarray(truth)
    assert "failures" not in run
    assert np.all(np.abs(run["pf"] - truth) <= 4.5 * np.array(run["std_error"]) + accuracy * truth)


def assert_covers(fits, truth):
    """The count of 95 % intervals that hold the truth is within its binomial range, at 1e-4."""
    low, high = stats.binom.ppf([5e-5, 1 - 5e-5], len(fits), 0.95)
    for name, value in truth.items():
        assert low <= sum(fit["lower"][name] <= value <= fit["upper"][name] for fit in fits) <= high, name


def figures(result):
    return {key: value for key, value in result.items() if key not in ("seconds", "device", "backend")}


def output_of(*command, folder=None, with_errors=False):
    """What a command that must succeed prints."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder, check=False)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + (done.stderr if with_errors else "")
