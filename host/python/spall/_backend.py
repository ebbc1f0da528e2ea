"""The half of nanobind that depends on the version of Python, which the native module asks for as it loads."""

import importlib
import importlib.util


def fill(*arguments: object) -> object:
    own = f"{__package__}._nanobind"
    return importlib.import_module(own if importlib.util.find_spec(own) else "nanobind_backend").fill(
        *arguments
    )
