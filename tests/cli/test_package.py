"""Users' programs, built against the installed package."""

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


def test_a_program_for_the_first_release_still_works(folder):
    assert run("user/release_0_1_0", folder=folder) == ""
