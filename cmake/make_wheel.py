"""Builds the manylinux wheel into dist/. `make wheel` runs it, with its tools beside this Python."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Their code is compiled into the module itself.
COMPILED_IN = [
    "libboost1*-dev",
    "libcli11-dev",
    "libeigen3-dev",
    "libexpat1-dev",
    "libhdf5-dev",
    "libhwy-dev",
    "nlohmann-json3-dev",
]


def run(*command: str | Path) -> None:
    tools = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run([sys.executable, "-m", *command], check=True, env=os.environ | {"PATH": tools})


def output_of(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def build(folder: Path) -> Path:
    """For the same GPUs as the package preset, and for the Python that runs this and all later ones."""
    presets = json.loads((ROOT / "CMakePresets.json").read_text())["configurePresets"]
    variables = next(preset for preset in presets if preset["name"] == "package")["cacheVariables"]
    settings = {
        "build-dir": ROOT / "build-wheel" / "cmake",
        "cmake.define.CMAKE_CUDA_ARCHITECTURES": os.environ.get(
            "CUDAARCHS", variables["CMAKE_CUDA_ARCHITECTURES"]
        ),
        "wheel.py-api": f"cp3{sys.version_info.minor}",
    }
    options = [f"--config-settings={key}={value}" for key, value in settings.items()]
    run(
        "pip",
        "wheel",
        "--verbose",
        "--no-deps",
        "--no-build-isolation",
        *options,
        "--wheel-dir",
        folder,
        ROOT,
    )
    return next(folder.glob("*.whl"))


def package_of(library: Path) -> str:
    """auditwheel has put a hash into its name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name)
    return output_of("dpkg-query", "--search", f"*/{name}").split(":")[0]


def toolkit_licence() -> Path | None:
    if (compiler := shutil.which("nvcc")) is None:
        return None
    toolkit = Path(compiler).resolve().parents[1]
    found = [
        *toolkit.glob("EULA.txt"),
        *toolkit.glob("dist-info/nvidia_cuda_runtime*/**/License.txt"),
        *Path("/usr/share/doc").glob("cuda-cudart*/copyright"),
    ]
    if not found:
        sys.exit(f"The wheel holds the CUDA runtime, but its licence is not in {toolkit}")
    return found[0]


def licences(unpacked: Path) -> dict[str, Path]:
    listed = output_of("dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *COMPILED_IN)
    packages = {line.split()[0] for line in listed.splitlines() if line.endswith(" installed")}
    packages |= {package_of(library) for library in unpacked.glob("*.libs/*")}
    found = {package: Path("/usr/share/doc", package, "copyright") for package in sorted(packages)}

    # Debian's notices point to one copy of each common licence.
    for notice in list(found.values()):
        for name in re.findall(r"/usr/share/common-licenses/([\w.-]*\w)", notice.read_text(errors="replace")):
            if Path("/usr/share/common-licenses", name).exists():
                found[name] = Path("/usr/share/common-licenses", name)
    for file in metadata.files("nanobind") or []:
        if file.name == "LICENSE":
            found["nanobind"] = Path(file.locate())
        if file.name == "robin_map.h":  # nanobind's hash table, whose licence opens its header
            found["robin-map"] = Path(file.locate())
    if toolkit := toolkit_licence():
        found["cuda"] = toolkit
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run("auditwheel", "repair", "--wheel-dir", folder / "repaired", build(folder / "built"))
        run("wheel", "unpack", "--dest", folder / "unpacked", next((folder / "repaired").glob("*.whl")))

        (unpacked,) = (folder / "unpacked").iterdir()
        bundled = next(unpacked.glob("*.dist-info")) / "licenses" / "bundled"
        bundled.mkdir(parents=True)
        for name, file in licences(unpacked).items():
            shutil.copyfile(file, bundled / f"{name}.txt")
        (ROOT / "dist").mkdir(exist_ok=True)
        run("wheel", "pack", "--dest-dir", ROOT / "dist", unpacked)


if __name__ == "__main__":
    main()
