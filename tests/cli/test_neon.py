"""The kernels, cross-compiled for aarch64 and run under qemu-user, against those of this machine."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT, output_of, slow

COMPILER = "aarch64-linux-gnu-g++"
pytestmark = [
    slow,
    pytest.mark.skipif(
        not (shutil.which(COMPILER) and shutil.which("qemu-aarch64")),
        reason="it needs the packages g++-aarch64-linux-gnu and qemu-user",
    ),
]


def configure(flags, models):
    # Highway's headers, without this machine's others.
    Path("headers").mkdir()
    Path("headers/hwy").symlink_to("/usr/include/hwy")
    output_of(
        *("cmake", "-S", ROOT / "tests" / "neon", "-B", "neon", "-G", "Ninja", "-DSPALL_WERROR=ON"),
        *(
            "-DCMAKE_SYSTEM_NAME=Linux",
            "-DCMAKE_SYSTEM_PROCESSOR=aarch64",
            f"-DCMAKE_CXX_COMPILER={COMPILER}",
        ),
        f"-DSPALL_MODELS={models}",
        *(f"-DCMAKE_CXX_FLAGS={flags}", f"-DSPALL_HIGHWAY_INCLUDE={Path('headers').resolve()}"),
    )
    output_of("cmake", "--build", "neon")


@pytest.mark.parametrize(
    ("flags", "processor", "models", "chosen"),
    [
        ("", "cortex-a72", "*", "Backends.*:Samplers.*:Elementary.*"),
        # Flags for SVE must give the same lane types, which every kernel shares.
        (
            "-mcpu=neoverse-n2",
            "max",
            "resistance_load",
            "Backends.AgreeOnAnyPathCount*:Samplers.*:Elementary.*",
        ),
    ],
    ids=["plain", "SVE"],
)
def test_neon_gives_the_same_bits(spall, flags, processor, models, chosen):
    configure(flags, models)
    code = output_of("aarch64-linux-gnu-objdump", "-d", "neon/run_batch")
    assert code.count("fmla\tv") > 1000 and "\taese\t" not in code

    tests = [BUILD / "tests" / "spall_tests", f"--gtest_filter={chosen}"]
    environment = os.environ | {"SPALL_EMULATED": f"qemu-aarch64 -cpu {processor} neon/run_batch"}
    done = subprocess.run(tests, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-3000:]
    assert list(Path().glob("batch-*.out"))
