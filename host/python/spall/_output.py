"""What the result of any command offers: its JSON as attributes, its tables and its charts."""

from __future__ import annotations

import functools
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, get_args

from . import _core
from ._errors import InputError
from ._options import Format
from ._tables import frame_of, new_frame

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt
    import pandas as pd
    from matplotlib.axes import Axes

    Array = npt.NDArray[np.float64]

_FORMATS = get_args(Format)
# Lists of names, which are no arrays even when they are empty.
_LISTS = ("warnings", "remarks", "unused_columns", "keys", "simd", "untested", "unusable", "correlated_with")
# Where a probability is 0 or 1 its index is infinite, and JSON has only null for that.
_INDEXES = {"beta": "pf", "annual_beta": "annual_pf"}


def converted(fields: dict[str, Any], name: str) -> Any:
    value = fields[name]
    if isinstance(value, dict):
        return Record({key: converted(value, key) for key in value})
    if not isinstance(value, list) or name in _LISTS:
        return value
    if not all(item is None or type(item) in (int, float) for item in value):
        return [converted({name: item}, name) for item in value]

    import numpy as np

    counts = bool(value) and all(type(item) is int for item in value)
    array = np.array(value, dtype=np.int64 if counts else float)
    if len(fields.get(_INDEXES.get(name, ""), ())) == len(value) > 0:
        probabilities = np.array(fields[_INDEXES[name]], dtype=float)
        array[probabilities == 0], array[probabilities == 1] = np.inf, -np.inf
    return array


def saved_files(native: _core.Output | _core.Report) -> list[Path]:
    return [Path(os.fsdecode(path)) for path in native.saved()]


class Record(dict[str, Any]):
    """A dict whose entries are attributes too, but for `values`, `keys` and `items`, which stay a dict's."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no '{name}'{_core.suggest(name, list(self))}")
        return self[name]


class _Snapshot:
    """Every form of a result, which stands in for the native one after pickling."""

    def __init__(self, native: Any) -> None:
        self.forms = {
            form: getattr(native, form)() for form in ("text", "csv", "json", "html", "frame", "pictures")
        }

    def __getattr__(self, form: str) -> Any:
        if form not in self.__dict__.get("forms", ()):
            raise AttributeError(form)
        return lambda: self.forms[form]


class Output:
    """The result of a command. Each field of its JSON is an attribute, with lists of numbers as NumPy arrays."""

    _showing: ClassVar[tuple[str, ...]] = ("format",)

    warnings: list[str]
    """Every reason to doubt it."""
    saved: list[Path]
    """The files that the command wrote."""

    def __init__(self, native: Any, format: str | None = None) -> None:
        self._check_format(format)
        self._native = native
        self._format = format or "table"
        self.warnings = native.warnings()
        self.saved = saved_files(native)

    @staticmethod
    def _check_format(format: str | None) -> None:
        if format is not None and format not in _FORMATS:
            raise InputError(
                f"`format`: unknown value '{format}'{_core.suggest(str(format), list(_FORMATS))}"
            )

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --format json."""
        fields: dict[str, Any] = json.loads(self._native.json())
        return fields

    def to_text(self) -> str:
        """What it prints by default."""
        return str(self._native.text())

    def to_csv(self) -> str:
        """What it prints with --format csv."""
        return str(self._native.csv())

    def to_frame(self, table: str | None = None) -> pd.DataFrame:
        """That as a DataFrame of pandas; or another of its tables, by its name in the JSON, such as "cores"."""
        if table is None:
            return frame_of(self._native.frame())
        tables = [
            name
            for name, rows in self._fields.items()
            if isinstance(rows, list) and rows and isinstance(rows[0], dict)
        ]
        if table not in tables:
            raise InputError(f"this result has no table '{table}'{_core.suggest(table, tables)}")
        return new_frame(self._fields[table])

    @functools.cached_property
    def _pictures(self) -> list[list[str]]:
        """The library draws them all at once."""
        pictures: list[list[str]] = self._native.pictures()
        return pictures

    @property
    def charts(self) -> list[str]:
        """The names of its charts, the main one first."""
        return [name for name, _, _ in self._pictures]

    def _picture(self, chart: str | int) -> list[str]:
        for place, picture in enumerate(self._pictures):
            if chart in (place, picture[0]):
                return picture
        if not self._pictures:
            raise InputError("this result has no chart")
        raise InputError(f"`chart`: this result has no {chart!r}{_core.suggest(str(chart), self.charts)}")

    def plot(self, ax: Axes | None = None, chart: str | int = 0) -> Axes:
        """Draws one of `charts`, by its name or its place, on Matplotlib axes: new ones unless given."""
        from ._plotting import draw

        if isinstance(ax, str | int):
            raise TypeError(f"plot() takes the axes first; name the chart as in plot(chart={ax!r})")

        return draw(json.loads(self._picture(chart)[2]), ax)

    def to_svg(self, chart: str | int = 0) -> str:
        """The same as SVG, which needs no Matplotlib."""
        return self._picture(chart)[1]

    @functools.cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def _field(self, name: str) -> Any:
        if name not in self._fields:
            raise AttributeError(f"this result has no '{name}'{_core.suggest(name, list(self._fields))}")
        return converted(self._fields, name)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self.__dict__[name] = self._field(name)
        return self.__dict__[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __repr__(self) -> str:
        return self.to_text().rstrip("\n")

    def __str__(self) -> str:
        return str(getattr(self._native, "text" if self._format == "table" else self._format)()).rstrip("\n")

    def _repr_html_(self) -> str:
        # Without those classes a notebook takes a dollar sign in users' text for the start of a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">\n{self._native.html()}</div>'

    def __getstate__(self) -> dict[str, Any]:
        return {
            "_native": self._packed(),
            "_format": self._format,
            "warnings": self.warnings,
            "saved": self.saved,
        }

    def _packed(self) -> object:
        return _Snapshot(self._native)
