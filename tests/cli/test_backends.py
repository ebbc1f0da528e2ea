import re
import shutil
import subprocess

import pytest
from support import BUILD, Spall, job, slow

GIRDER = job("girder")


def test_devices_selftest_and_bench(spall):
    devices = spall.json("devices")
    assert "scalar" in devices["simd"]
    test = spall.json("selftest", "--paths", 300)
    assert test["identical"]
    assert all(row["failures"] >= 200 for row in test["checks"] if row["method"] != "importance")
    rows = spall.json("bench", *GIRDER, "--paths", 2e4)["backends"]
    assert len(rows) > len(devices["simd"])
    assert len({row["pf"] for row in rows}) == 1


def test_a_missing_gpu_is_a_clear_error(spall):
    hidden = Spall(CUDA_VISIBLE_DEVICES="")
    hidden.refuses("run", *GIRDER, "--backend", "cuda", saying="no usable GPU", status=3)
    assert hidden.json("run", *GIRDER, "--paths", 10)["backend"] == "cpu"
    assert "running on the CPU" in hidden.stderr


@slow
def test_it_runs_cleanly_on_a_processor_without_avx512(spall):
    if not shutil.which("valgrind"):
        pytest.skip("valgrind is not installed")
    narrow = Spall("valgrind", "-q", "--error-exitcode=9", CUDA_VISIBLE_DEVICES="")
    assert "avx512" not in narrow.json("devices")["simd"]
    assert narrow.json("selftest", "--paths", 200)["identical"]


@slow
def test_no_vector_code_hides_behind_a_shared_name():
    """The linker keeps one copy of an inline function, which must not be one built for AVX-512."""
    for target, number in (("avx2", 1), ("avx512", 2)):
        for path in (BUILD / "CMakeFiles" / f"spall_kernels_{target}.dir").rglob("*.o"):
            symbols = subprocess.run(
                ["nm", "-C", "--defined-only", path], capture_output=True, text=True, check=True
            ).stdout
            for name in re.findall(r" [TW] (.*)", symbols):
                assert f"::{target}::" in name or f"Target){number}" in name
