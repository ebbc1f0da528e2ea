"""Users' programs, built against the installed package."""

import json
import re
import subprocess

import pytest
from support import BUILD, ROOT, slow

PROJECT = ROOT / "tests" / "package"
pytestmark = slow


def run(*command, folder):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder, check=False)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the installation in prefix/, and the programs in user/."""
    path = tmp_path_factory.mktemp("package")
    run("cmake", "--install", BUILD, "--prefix", "prefix", folder=path)
    run("cmake", "-S", PROJECT, "-B", "user", f"-DCMAKE_PREFIX_PATH={path / 'prefix'}", folder=path)
    run("cmake", "--build", "user", folder=path)
    return path


def test_the_installed_package_builds_the_documented_program(folder):
    assert (PROJECT / "girder.cpp").read_text() in (ROOT / "docs" / "library.md").read_text()
    assert "consistent" in run("user/girder", "prefix/share/spall/inputs/girder.toml", folder=folder)
    assert "Service life" in run("prefix/bin/spall", "show", "girder.h5", folder=folder)


def test_a_program_gets_the_command_lines_sweep_design_fit_and_report(folder):
    assert (PROJECT / "study.cpp").read_text() in (ROOT / "docs" / "library.md").read_text()
    printed = run("user/study", folder=folder)

    def command(line):
        return json.loads(run("prefix/bin/spall", *line.split(), "--format", "json", folder=folder))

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
    run("c++", "-std=c++20", "-fsyntax-only", "-Iprefix/include", "-x", "c++", *headers, folder=folder)


def test_a_program_for_the_first_release_still_works(folder):
    assert run("user/release_0_1_0", folder=folder) == ""
