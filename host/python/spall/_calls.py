"""One call of a command: its keywords, its progress, Ctrl-C, and its warnings."""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _core
from ._errors import InputError, Interrupted, MarginError, SystemFailure
from ._jobs import is_file
from ._keywords import Keywords, checked_flag
from ._log import pass_on_notes, warn
from ._output import Output
from ._progress import ProgressLine, is_seen
from ._results import Report, Results
from ._values import settings_of

Made = TypeVar("Made", bound=Output | Report)
_interrupted: list[Results] = []
atexit.register(_core.see_visitors_out)


def last_interrupted() -> Results | None:
    """The work so far of the last run or sweep that Ctrl-C stopped, for a prompt at which nothing caught it."""
    return _interrupted[-1] if _interrupted else None


class Call:
    """The native module reads its keywords, calls `watch`, and leaves `result`, `error` or both."""

    def __init__(self, keywords: Keywords, progress: Any) -> None:
        if progress is None:
            progress = threading.current_thread() is threading.main_thread() and is_seen()
        if not callable(progress) and progress not in (True, False):
            raise TypeError(f"`progress`: expected True, False or a function, got {progress!r}")
        self.keywords = keywords
        self.line = ProgressLine() if progress and not callable(progress) else None
        self.report: Callable[[float | None, float], object] | None = (
            progress if callable(progress) else self.line
        )
        # Signals reach the main thread alone, so another needs no watching unless it shows progress.
        self.is_watched = self.report is not None or threading.current_thread() is threading.main_thread()
        self.result: Any = None
        self.error: BaseException | None = None

    def watch(self, share: float | None, seconds: float) -> None:
        """Python runs its signal handlers on entering any function, so this raises KeyboardInterrupt too."""
        if self.report is not None:
            self.report(share, seconds)

    def perform(self, command: Callable[[Call], None]) -> None:
        try:
            command(self)
        except KeyboardInterrupt as interrupt:
            self.error = interrupt
        except SystemFailure as failure:
            if isinstance(failure.result, _core.Results):
                failure.result = Results(failure.result)
            raise
        except MarginError as failure:
            raise failure from self.keywords.raised
        except InputError as refusal:
            for warning in pass_on_notes():  # it may be the cause
                refusal.add_note(f"warning: {warning}")
            raise
        finally:
            if self.line is not None:
                self.line.erase()
            pass_on_notes()


def _raise_with_the_work(error: BaseException, made: object) -> None:
    if not isinstance(made, Results) or not isinstance(error, KeyboardInterrupt):
        raise error
    _interrupted[:] = [made]
    interrupted = Interrupted(
        "the work so far is in .result, and in spall.last_interrupted(); spall.resume() finishes it"
    )
    interrupted.result = made
    raise interrupted from None


def call(name: str, kind: Callable[..., Made], given: Mapping[str, Any], shown_as: str = "") -> Made:
    """Runs the native command of that name, and wraps its result in `kind`."""
    given = dict(given)
    if (also := given.pop("set", None)) is not None:
        given["settings"] = settings_of(given.get("settings")) + settings_of(also)
    progress = given.pop("progress", None)
    showing = {key: given.pop(key) for key in getattr(kind, "_showing", ()) if key in given}
    Output._check_format(showing.get("format"))
    checked_flag("annual", showing.get("annual") or False)
    if given.get("checkpoint") and given.get("output") is None and not is_file(given.get("results")):
        warn(["`checkpoint` saves nothing without `output`"])

    one = Call(Keywords(shown_as or f"{name}()", given), progress)
    one.perform(getattr(_core, name))
    if one.error is not None:
        _raise_with_the_work(one.error, None if one.result is None else kind(one.result, **showing))
    made = kind(one.result, **showing)
    warn(made.warnings)
    return made
