"""Every command and every block of Python in the manual runs, and every link in it leads somewhere.

A page's blocks run in order, in a folder that holds only the examples. Those marked `text` are output, or need
root, a cluster or an install.
"""

import os
import re
import subprocess
import sys
import tomllib

import pytest
from support import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=name_of)
def test_the_blocks_run(page):
    os.symlink(ROOT / "inputs", "inputs")
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"}
    for language, code in BLOCK.findall(page.read_text()):
        assert language in ("sh", "python", "toml", "cpp", "cmake", "text")
        if language == "toml":
            tomllib.loads(code)
        elif language == "cpp":  # tests/cli/test_package.py builds and runs these
            assert code in [file.read_text() for file in (ROOT / "tests" / "package").glob("*.cpp")]
        elif language == "text":
            assert not re.search(r"^spall [a-z]+ inputs/", code, re.MULTILINE), "mark it as sh"
        elif language != "cmake":
            command = ["bash", "-euc", code] if language == "sh" else [sys.executable, "-c", code]
            done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
            assert done.returncode == 0, code + done.stdout[-1000:] + done.stderr[-1000:]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)# ]*)#?([^) ]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text()
    assert [name_of(page) for page in PAGES[1:] if f"({name_of(page)}" not in readme] == []
