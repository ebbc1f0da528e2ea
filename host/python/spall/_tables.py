"""Tables in memory, to the library's columns and back. pandas is used only if the table is one of its."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from ._core import Columns

_LARGEST_EXACT = 2**53


def _cell_text(cell: Any) -> str:
    if cell is None or str(cell) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    if isinstance(cell, tuple):
        return "/".join(text for text in map(_cell_text, cell) if text)
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


def _cells(name: str, column: Any) -> bytes | list[str]:
    import numpy as np

    values = np.asarray(column)
    if values.ndim != 1:
        raise InputError(
            f"data: '{name}' must be a list or an array of one dimension, and has the shape {values.shape}"
        )
    if values.dtype.kind in "mM":
        values = values.astype(f"{values.dtype.kind}8[us]")  # which turn into Python's own dates
    absent = np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else np.zeros(len(values), bool)
    is_exact = values.dtype.kind in "bf" or (
        values.dtype.kind in "iu" and bool(np.all(np.abs(values) < _LARGEST_EXACT))
    )
    if is_exact:
        return np.where(absent, np.nan, values).astype(float).tobytes()
    return [
        "" if masked else _cell_text(cell)
        for masked, cell in zip(absent.tolist(), values.tolist(), strict=True)
    ]


def _index_columns(table: Any, may_hold_times: bool) -> list[tuple[Any, Any]]:
    """An index of pandas is data unless it only numbers the rows."""
    columns = []
    for level, name in enumerate(table.index.names):
        values = table.index.get_level_values(level)
        numbers_rows = values.dtype.kind in "iu" and (
            type(values).__name__ == "RangeIndex" and values.step == 1 or not may_hold_times
        )
        if name is not None or not numbers_rows:
            usual = {"M": "date", "m": "time", "O": "name"}.get(values.dtype.kind, "index")
            columns.append((usual if name is None else name, values))
    return columns


def _named_columns(table: Any, keyword: str) -> list[tuple[Any, Any]] | None:
    if isinstance(table, Mapping):
        return list(table.items())
    if hasattr(table, "iloc") and table.ndim == 1:
        return [*_index_columns(table, False), ("value" if table.name is None else table.name, table)]
    if hasattr(table, "iloc"):
        names = list(table.columns)
        if table.columns.nlevels > 1:  # a level with one name says what the values are, not whose
            varying = [i for i in range(table.columns.nlevels) if len({name[i] for name in names}) > 1]
            names = [tuple(name[i] for i in varying) or name for name in names]
        index = _index_columns(table, keyword == "data" and len(names) > 1)
        return [*index, *((name, table.iloc[:, i]) for i, name in enumerate(names))]
    if fields := getattr(getattr(table, "dtype", None), "names", None) or getattr(table, "columns", None):
        return [(name, table[name]) for name in fields]
    return [("value", table)] if isinstance(table, list | tuple | range) or hasattr(table, "ndim") else None


def columns_of(table: Any, keyword: str) -> Columns | None:
    """Of a DataFrame, a dict of arrays, or the values of one column. None for anything else."""
    columns = _named_columns(table, keyword)
    return (
        None
        if columns is None
        else [(_cell_text(name), _cells(_cell_text(name), cells)) for name, cells in columns]
    )


def new_frame(data: Any) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pd.DataFrame(data)


def frame_of(columns: Columns) -> pd.DataFrame:
    import numpy as np

    counts = ("case", "failures", "paths")

    def typed(name: str, cells: bytes | list[str]) -> Any:
        if not isinstance(cells, bytes):
            return cells
        numbers = np.frombuffer(cells).copy()
        return numbers.astype(np.int64) if name in counts and np.isfinite(numbers).all() else numbers

    return new_frame({name: typed(name, cells) for name, cells in columns})
