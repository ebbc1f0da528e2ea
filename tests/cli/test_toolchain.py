"""What configuring a build makes of the CUDA toolkit and the GPUs that it finds."""

import os
import shutil
from pathlib import Path

import pytest
from support import ROOT, output_of, slow

NVCC = shutil.which("nvcc")
pytestmark = slow


def tool(name, script):
    Path("tools").mkdir(exist_ok=True)
    Path("tools", name).write_text(f"#!/bin/sh\n{script}\n")
    Path("tools", name).chmod(0o755)


def configure(*options, folders=(), **environment):
    Path("CMakeLists.txt").write_text(
        'cmake_minimum_required(VERSION 3.25)\nproject(trial CXX)\noption(SPALL_CUDA "" ON)\n'
        f"include({ROOT}/cmake/cuda.cmake)\n"
    )
    others = [folder for folder in os.environ["PATH"].split(":") if not Path(folder, "nvcc").exists()]
    path = ":".join(map(str, [Path("tools").resolve(), *folders, *others]))
    variables = {"PATH": path, "CUDA_HOME": "", "CUDA_PATH": "", "CUDACXX": "", "CUDAARCHS": ""} | environment
    return output_of(
        *("env", *(f"{name}={value}" for name, value in variables.items())),
        *(
            "cmake",
            "-S",
            ".",
            "-B",
            "build",
            "--log-level=NOTICE",
            "-DSPALL_USUAL_TOOLKIT=/nowhere",
            *options,
        ),
        with_errors=True,
    )


def test_it_builds_for_the_cpu_and_says_why(spall):
    assert "for the CPU alone, as\n  there is no nvcc" in configure()
    tool("nvcc", "echo 'Cuda compilation tools, release 11.8, V11.8.89'")
    assert "is of CUDA 11.8, and C++20 takes CUDA 12" in configure()
    tool(
        "nvcc",
        "[ $1 = --version ] && echo 'release 12.0' || { echo 'error: unsupported GNU version'; exit 1; }",
    )
    assert "unsupported GNU version" in configure()
    assert "spall:" not in configure("-DSPALL_CUDA=OFF")


@pytest.mark.skipif(not NVCC, reason="there is no nvcc")
def test_it_looks_again_and_adds_machine_code_for_the_gpus_that_are_there(spall):
    tool("nvcc", "echo 'release 11.8'")
    assert "CPU alone" in configure("-DCMAKE_CUDA_COMPILER=NOTFOUND")
    toolkit = [Path(NVCC).parent]
    tool("nvidia-smi", "printf '8.6\\n8.6\\n9.0\\n99.9\\n'")
    assert "architectures 75-virtual, 86-real, 90-real\n" in configure(folders=toolkit)
    tool("nvidia-smi", "echo 8.0")
    assert "architectures 75-virtual, 80-real\n" in configure(folders=toolkit)
    assert "architectures 89\n" in configure(folders=toolkit, CUDAARCHS="89")
    assert "architectures 89\n" in configure(folders=toolkit)
    assert "architectures 75-virtual, 80-real\n" in configure(folders=toolkit, CUDAARCHS="native")
    tool("nvidia-smi", "true")
    assert "architectures 75-virtual, 80-real\n" in configure(folders=toolkit)


@pytest.mark.skipif(not NVCC, reason="there is no nvcc")
def test_a_wrong_setting_or_a_lost_nvcc_does_not_spoil_the_folder(spall):
    tool("nvcc", f'exec {NVCC} "$@"')
    for wrong in ("20", "8.6", "80 90"):
        with pytest.raises(AssertionError, match=f"CUDAARCHS names '{wrong}'"):
            configure(CUDAARCHS=wrong)
    assert "architectures 80\n" in configure(CUDAARCHS="80")

    Path("tools/nvcc").unlink()
    assert "CPU alone" in configure(CUDAARCHS="86;90-real")
    assert "architectures 86, 90-real\n" in configure(CUDACXX=f"{NVCC} -allow-unsupported-compiler")
    assert "tools/nvcc" not in Path("build/CMakeCache.txt").read_text()
