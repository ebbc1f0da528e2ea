"""What spall raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Results


class InputError(ValueError):
    """A job, a table or a keyword is wrong. The message names the place and the cause."""


class MarginError(InputError):
    """The function given as `margin` raised, or gave NaN, at these `variables` and this `time`.

    What it raised is the cause.
    """

    variables: dict[str, float]
    time: float


class SystemFailure(OSError):
    """A device or the disk has failed. `result` holds what had been computed by then, if anything."""

    result: Results | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run or a sweep. `result` holds the work so far, which `spall.resume` finishes."""

    result: Results


class SpallWarning(UserWarning):
    """A reason to doubt a result. The result's `warnings` has them too."""
