"""The notebook of the manual runs."""

import nbclient
import nbformat
from support import ROOT


def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "docs" / "service-life.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.data["text/html"] for output in outputs if "text/html" in output.get("data", {})]
    assert any("Service life" in page and "<table>" in page and "<svg" in page for page in pages)
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "paths_per_second" in pages[-1]
    assert not any("Warning" in output.get("text", "") for output in outputs)
