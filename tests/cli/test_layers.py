"""The library knows no front end, and a front end knows only the public headers."""

import json
import re
import subprocess

import interface
import pytest
from support import BUILD, ROOT

LIBRARY = [
    path
    for path in (ROOT / "host").rglob("*")
    if path.suffix in (".h", ".cpp") and not {"cli", "python"} & set(path.relative_to(ROOT).parts)
]
# The command line's names for these differ from the fields'.
FLAGS = {"key": "--for", "protection": "--protected", "settings": "--set"}
# A command line cannot pass a function.
NOT_FLAGS = {"margin", "evaluations_file"}


def literals(path):
    """Adjacent literals are one, as for the compiler."""
    code = re.sub(r"^\s*//.*|'\\?.'", "", path.read_text(), flags=re.MULTILINE)
    return re.findall(r'"((?:[^"\\\n]|\\.)*)"', re.sub(r'"\s*\n\s*"', "", code))


def test_the_library_spells_no_flag_and_no_command():
    for path in LIBRARY:
        for text in literals(path):
            ours = re.sub(r"(mpirun|srun) --", "", text)
            assert not re.search(r"(?<![\w-])--[a-z]|'spall [a-z]", ours), path


def test_every_option_that_a_message_names_is_in_the_api_and_is_a_flag(spall):
    headers = "".join(path.read_text() for path in (ROOT / "include" / "spall").glob("*.h"))
    offered = interface.flags(spall)
    flags = {flag for command in offered.values() for flag in command}
    texts = [text for path in LIBRARY for text in literals(path)]
    mentions = {mention for text in texts for mention in re.findall(r"`([a-z][^`]*)`", text)}
    assert len(mentions) > 50
    for mention in mentions:
        command, option = re.match(r"(?:([a-z -]+)\()?(\w*)", mention).groups()
        assert command is None or f"spall {command}" in offered, mention
        if option:
            assert re.search(rf" {option}( = |\))", headers), mention
            if option in NOT_FLAGS:
                continue
            assert FLAGS.get(option, "--" + option.replace("_", "-")) in flags, mention


@pytest.mark.usefixtures("spall")  # for an empty working folder, which the compiler searches too
def test_the_command_line_cannot_include_the_internals():
    if not (BUILD / "compile_commands.json").exists():
        pytest.skip("this build lists no compile commands")
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    compiler, *arguments = next(e["command"] for e in entries if "spall_cli.dir" in e["command"]).split()
    folders = [argument for argument in arguments if argument.startswith("-I")]

    def finds(header):
        command = [compiler, *folders, "-std=c++20", "-E", "-x", "c++", "-"]
        source = f"#include {header}\n".encode()
        return subprocess.run(command, input=source, capture_output=True, check=False).returncode == 0

    assert finds("<spall/error.h>")
    assert not finds('"host/numerics/special.h"')
    assert not finds('"kernels/lanes/scalar.h"')
