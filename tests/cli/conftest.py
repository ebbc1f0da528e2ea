import pytest
from support import SANITIZED, Spall


@pytest.fixture
def spall(tmp_path, monkeypatch):
    """Runs the program in a folder of its own, which is the test's working folder too."""
    monkeypatch.chdir(tmp_path)
    return Spall()


def pytest_runtest_setup(item):
    if SANITIZED and item.get_closest_marker("slow"):
        pytest.skip("too slow under the sanitizers")
