"""A line of progress on standard error."""

import sys

_FIRST_DRAWING = 1.0
_SECONDS_BETWEEN_DRAWINGS = 0.2
_WIDTH = 30


def is_seen() -> bool:
    """Whether a person is likely to watch standard error: in a terminal or a notebook."""
    in_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "google.colab"))
    return sys.stderr is not None and (in_notebook or sys.stderr.isatty())


class ProgressLine:
    def __init__(self) -> None:
        self._next_drawing = _FIRST_DRAWING
        self._length = 0

    def __call__(self, share: float | None, seconds: float) -> None:
        if seconds < self._next_drawing:
            return
        self._next_drawing = seconds + _SECONDS_BETWEEN_DRAWINGS
        bar = (
            "working," if share is None else f"[{'#' * int(share * _WIDTH):-<{_WIDTH}}] {100 * share:3.0f} %"
        )
        self._write(f"{bar} {seconds:.0f} s")

    def erase(self) -> None:
        if self._length > 0:
            self._write("", end="\r")

    def _write(self, text: str, end: str = "") -> None:
        print("\r" + text.ljust(self._length), end=end, file=sys.stderr, flush=True)
        self._length = len(text)
