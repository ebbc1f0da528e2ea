"""Tables in memory, to the library's columns and back. pandas is used only if the table is one of its."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._values import as_toml, is_several

if TYPE_CHECKING:
    import pandas as pd

    from ._core import Columns

_LARGEST_EXACT = 2**53
_YEARS = range(1800, 2200)
_COLUMN_KEYWORDS = (
    "unit",
    "time",
    "value",
    "depth",
    "crack",
    "current",
    "protected",
    "group",
    "condition",
    "ignore",
)


def cell_text(cell: Any) -> str:
    if type(cell).__name__ == "datetime64":
        cell = cell.astype("M8[us]").item()
    if type(cell).__name__ == "Period":
        cell = cell.start_time
    if isinstance(cell, dict | list):  # a value for a job
        return as_toml(cell, "a cell")
    if type(cell).__name__ in ("bool", "bool_"):  # as in a column of them
        return str(int(cell))
    if cell is None or str(cell) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(cell, datetime.timedelta):
        if cell.total_seconds() < 0:
            raise InputError("a duration cannot be negative; count the times from the earliest")
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    if isinstance(cell, tuple):
        return "/".join(text for text in map(cell_text, cell) if text)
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
    if values.dtype.kind == "f" and values.dtype.itemsize < 8:  # so that 1.2 stays 1.2, as in a file
        values = values.astype(str).astype(float)
    absent = np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else np.zeros(len(values), bool)
    is_exact = values.dtype.kind in "bf" or (
        values.dtype.kind in "iu" and bool(np.all(np.abs(values) < _LARGEST_EXACT))
    )
    if is_exact:
        return np.where(absent, np.nan, values).astype(float).tobytes()
    return [
        "" if masked else cell_text(cell)
        for masked, cell in zip(absent.tolist(), values.tolist(), strict=True)
    ]


def _may_be_data(index: Any, table: Any) -> bool:
    """Of whole numbers with no name. The library then judges them as it does those of a file."""
    are_years = len(index) > 0 and index.min() in _YEARS and index.max() in _YEARS
    counts_rows = type(index).__name__ == "RangeIndex" and index.step == 1
    return are_years or (table.ndim == 2 and table.shape[1] > 1 and not counts_rows)


def _index_columns(table: Any, is_data: bool) -> list[tuple[Any, Any]]:
    """An index of pandas is data unless it only numbers the rows."""
    columns = []
    for level, name in enumerate(table.index.names):
        values = table.index.get_level_values(level)
        kind = "M" if type(values).__name__ == "PeriodIndex" else values.dtype.kind
        usual = {"M": "date", "m": "time", "O": "name"}.get(kind, "index")
        if (
            name is not None
            and name in getattr(table, "columns", ())
            and table[name].tolist() == values.tolist()
        ):
            continue
        if name is not None or values.dtype.kind not in "iu" or (is_data and _may_be_data(values, table)):
            columns.append((usual if name is None else name, values))
    return columns


def _joined_by_index(table: Mapping[Any, Any], keyword: str) -> Any:
    import pandas as pd

    try:
        return pd.DataFrame(dict(table))
    except ValueError as error:
        raise InputError(f"`{keyword}`: its columns cannot be paired by their index: {error}") from None


def _as_table(table: Any, keyword: str) -> Any:
    if type(table).__name__.endswith("GroupBy"):
        raise TypeError(
            f"`{keyword}`: expected a DataFrame, got its groups; `unit` and `group` name such columns"
        )
    if isinstance(table, Mapping) and any(hasattr(column, "iloc") for column in table.values()):
        return _joined_by_index(table, keyword)
    if isinstance(table, list | tuple) and table and all(isinstance(row, Mapping) for row in table):
        names = dict.fromkeys(name for row in table for name in row)
        return {name: [row.get(name) for row in table] for name in names}
    return table


def with_index_counted(given: Mapping[str, Any]) -> Mapping[str, Any]:
    """Users number a DataFrame's own columns, and the library is handed its index before them."""
    table: Any = given.get("data")
    if not hasattr(table, "iloc") or table.ndim != 2:
        return given
    shift = len(_index_columns(table, True))

    def counted(column: Any) -> Any:
        if is_several(column):
            return [counted(one) for one in column]
        place = str(column).removeprefix("#")
        is_place = place.isdecimal() and int(place) > 0 and str(column) not in map(str, table.columns)
        return f"#{int(place) + shift}" if is_place and shift else column

    return {name: counted(value) if name in _COLUMN_KEYWORDS else value for name, value in given.items()}


def _named_columns(table: Any, keyword: str) -> list[tuple[Any, Any]] | None:
    if isinstance(table, Mapping):
        return list(table.items())
    if hasattr(table, "iloc") and table.ndim == 1:
        return [
            *_index_columns(table, keyword == "data"),
            ("value" if table.name is None else table.name, table),
        ]
    if hasattr(table, "iloc"):
        names = list(table.columns)
        if table.columns.nlevels > 1:  # a level with one name says what the values are, not whose
            varying = [i for i in range(table.columns.nlevels) if len({name[i] for name in names}) > 1]
            names = [tuple(name[i] for i in varying) or name for name in names]
        index = _index_columns(table, keyword == "data")
        return [*index, *((name, table.iloc[:, i]) for i, name in enumerate(names))]
    if fields := getattr(getattr(table, "dtype", None), "names", None) or getattr(table, "columns", None):
        return [(name, table[name]) for name in fields]
    return [("value", table)] if isinstance(table, list | tuple | range) or hasattr(table, "ndim") else None


def columns_of(table: Any, keyword: str) -> Columns | None:
    """Of a DataFrame, a dict of arrays, or the values of one column. None for anything else."""
    columns = _named_columns(_as_table(table, keyword), keyword)
    return (
        None
        if columns is None
        else [(cell_text(name), _cells(cell_text(name), cells)) for name, cells in columns]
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
        values = np.frombuffer(cells).copy()
        return values.astype(np.int64) if name in counts and np.isfinite(values).all() else values

    return new_frame({name: typed(name, cells) for name, cells in columns})
