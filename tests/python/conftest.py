import pytest
from support import Spall


@pytest.fixture(autouse=True)
def program(tmp_path, monkeypatch):
    """The command line. Each test works in a folder of its own."""
    monkeypatch.chdir(tmp_path)
    return Spall()
