"""The library's notes go to the logger "spall", and its warnings through `warnings`."""

import contextlib
import logging
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from types import FrameType

from . import _core
from ._errors import SpallWarning

logger = logging.getLogger("spall")
_OWN_FILES = (os.path.dirname(__file__) + os.sep, contextlib.__file__)


def warn(texts: Iterable[str]) -> None:
    """In the name of the line that called spall."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_OWN_FILES):
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, SpallWarning, stacklevel=level)


def pass_on_notes() -> list[str]:
    """Returns the warnings that were logged among them."""
    lines = _core.take_log()
    for line in lines:
        if line.startswith("note: "):
            logger.info("%s", line.removeprefix("note: "))
    return [line.removeprefix("warning: ") for line in lines if line.startswith("warning: ")]


@contextlib.contextmanager
def passing_on_the_log(quietly: bool = False) -> Iterator[None]:
    """For work that has no result to hold its warnings."""
    try:
        yield
    finally:
        logged = pass_on_notes()
    if not quietly:
        warn(logged)
