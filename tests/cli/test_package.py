"""Users' programs, built against the installed package."""

import json
import re
import shutil

import pytest
from support import BUILD, ROOT, output_of, slow

PROJECT = ROOT / "tests" / "package"
pytestmark = slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the installation in prefix/, and the programs in user/."""
    path = tmp_path_factory.mktemp("package")
    output_of("cmake", "--install", BUILD, "--prefix", "prefix", folder=path)
    output_of("cmake", "-S", PROJECT, "-B", "user", f"-DCMAKE_PREFIX_PATH={path / 'prefix'}", folder=path)
    output_of("cmake", "--build", "user", folder=path)
    return path


def test_the_installed_package_builds_the_documented_program(folder):
    assert (PROJECT / "girder.cpp").read_text() in (ROOT / "docs" / "library.md").read_text()
    assert "consistent" in output_of("user/girder", "prefix/share/spall/inputs/girder.toml", folder=folder)
    assert "Service life" in output_of("prefix/bin/spall", "show", "girder.h5", folder=folder)


def test_a_program_gets_the_command_lines_sweep_design_fit_and_report(folder):
    assert (PROJECT / "study.cpp").read_text() in (ROOT / "docs" / "library.md").read_text()
    printed = output_of("user/study", folder=folder)

    def command(line):
        return json.loads(output_of("prefix/bin/spall", *line.split(), "--format", "json", folder=folder))

    girder = "prefix/share/spall/inputs/girder.toml --paths 2e5"
    swept = command(f"sweep {girder} --vary load.dead=0,200,400")["cases"]
    stored = command("show dead-load.h5")["cases"]
    assert [case["failures"] for case in stored] == [case["failures"] for case in swept]
    designed = command(f"design {girder} --for resistance.initial.mean --between 5000,9000")
    assert f"mean resistance: {designed['value']:.6g}\n" in printed
    assert 1.2 < float(re.search(r"exponent: (.*)", printed)[1]) < 1.6  # the readings follow t^1.4
    assert "Service life" in printed
    assert "<svg" in (folder / "dead-load.html").read_text()


def test_each_public_header_stands_alone(folder):
    headers = sorted((folder / "prefix" / "include" / "spall").glob("*.h"))
    for header in headers:
        assert header.name == "spall.h" or f"<spall/{header.name}>" in header.with_name("spall.h").read_text()
    output_of("c++", "-std=c++20", "-fsyntax-only", "-Iprefix/include", "-x", "c++", *headers, folder=folder)


def test_a_program_for_the_first_release_still_works(folder):
    assert output_of("user/release_0_1_0", folder=folder) == ""


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="it needs the package dpkg-dev")
def test_only_the_package_of_spall_mpi_depends_on_mpi(tmp_path):
    output_of(
        "cpack",
        "-G",
        "DEB",
        "--config",
        BUILD / "CPackConfig.cmake",
        "-B",
        tmp_path,
        "-D",
        "CPACK_DEBIAN_COMPRESSION_TYPE=zstd",
        folder=tmp_path,
    )
    depends = {
        deb.name.split("_")[0]: output_of("dpkg-deb", "-f", deb, "Depends") for deb in tmp_path.glob("*.deb")
    }
    assert "libfmt" in depends["spall"] and "mpi" not in depends["spall"]
    assert not (BUILD / "spall-mpi").exists() or "mpi" in depends["spall-mpi"]
