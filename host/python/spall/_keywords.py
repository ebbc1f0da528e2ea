"""The keywords of one call, which the native module asks for one by one, each by its kind."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, TypeVar

from . import _core
from ._errors import InputError
from ._jobs import Job, file_name, is_file
from ._log import warn
from ._results import Results
from ._tables import cell_text, columns_of, with_index_counted
from ._values import as_list, as_toml, is_several, settings_of

T = TypeVar("T")
_LARGEST_COUNT = 2**63 - 1
_EXPECTED = {
    "job": "a spall.Job, a dict or the name of a job file",
    "results": "the results of a run, or the name of their file",
    "shards": "results, or the names of their files",
}


def _refuse_type(name: str, expected: str, value: object) -> NoReturn:
    shown = repr(value)
    raise TypeError(
        f"`{name}`: expected {expected}, got {shown if len(shown) < 60 else type(value).__name__}"
    )


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def checked_flag(name: str, value: Any) -> bool:
    if is_several(value) or value not in (True, False):
        _refuse_type(name, "True or False", value)
    return bool(value)


def _text(name: str, value: Any) -> str:
    """A column may be given by its number, and a time as a number or a date."""
    if type(value).__name__ == "datetime64":
        return cell_text(value)
    if not (isinstance(value, str | datetime.date) or _is_number(value)):
        _refuse_type(name, "a text", value)
    return str(value)


def _number(name: str, value: Any) -> float:
    if not _is_number(value):
        _refuse_type(name, "a number", value)
    return float(value)


def _count(name: str, value: Any) -> int:
    if not _is_number(value):
        _refuse_type(name, "a whole number", value)
    if not abs(value) <= _LARGEST_COUNT or value != int(value):
        raise InputError(f"`{name}`: expected a whole number within 9e18, got {value}")
    return int(value)


def _variations(key: str, values: Any) -> list[str]:
    if isinstance(values, str):
        return [f"{key}={values}"]  # such as "0:100:10"
    if isinstance(values, Mapping) and "distribution" not in values:
        return [text for part, item in values.items() for text in _variations(f"{key}.{part}", item)]
    values = as_list(values)
    if any(isinstance(value, Mapping) and "distribution" not in value for value in values):
        warn([f"`vary`: each dict replaces the whole of '{key}', so keys that it lacks take their defaults"])
    return [f"{key}=" + ",".join(as_toml(value, f"`vary`: {key}") for value in values)]


def _effect(effect: Any) -> str:
    return (
        ",".join(f"{key}={value}" for key, value in effect.items())
        if isinstance(effect, Mapping)
        else _text("effect", effect)
    )


def _conditions(column: Any, cells: Any) -> list[str]:
    conditions = [f"{column}={cell_text(cell)}" for cell in as_list(getattr(cells, "array", cells))]
    if not conditions:
        raise InputError(f"`where`: the list for '{column}' is empty, so no row would be kept")
    return conditions


def _texts(name: str, value: Any) -> list[str]:
    if name == "settings":
        return settings_of(value)
    if name == "effect":
        return [_effect(effect) for effect in as_list(value)]
    if name == "vary" and isinstance(value, Mapping):
        return [text for key, values in value.items() for text in _variations(key, values)]
    if name == "where" and isinstance(value, Mapping):
        return [condition for column, cells in value.items() for condition in _conditions(column, cells)]
    return [_text(name, item) for item in as_list(value)]


def _pair(name: str, value: Any, separator: str, example: str) -> list[Any]:
    try:
        pair = [float(part) for part in value.split(separator)] if isinstance(value, str) else as_list(value)
    except ValueError:
        pair = []
    if len(pair) != 2:
        raise InputError(f"`{name}`: expected two numbers, such as {example}, got {value!r}")
    return pair


def _path(name: str, value: Any) -> bytes:
    if not is_file(value):
        _refuse_type(name, "the name of a file", value)
    return file_name(value)


def _margin(name: str, function: Any) -> Callable[[dict[str, float], float], float]:
    if not callable(function):
        _refuse_type(name, "a function of a dict of the variables and the time", function)

    def checked(variables: dict[str, float], time: float) -> float:
        margin = function(variables, time)
        if getattr(margin, "size", None) == 1:  # NumPy's
            margin = margin.item()
        # True for "it fails" would count as safe.
        if not _is_number(margin):
            _refuse_type(name, "it to return a number, which is 0 or less at failure", margin)
        return float(margin)

    return checked


class Keywords:
    """Each method gives None, or no sources, for a keyword that is absent or None."""

    def __init__(self, command: str, given: Mapping[str, Any]) -> None:
        self.command = command
        self.given = with_index_counted(given)
        self.asked: list[str] = []
        self.raised: BaseException | None = None  # by the margin
        self._margin: Callable[[dict[str, float], float], float] | None = None

    def _take(self, name: str, convert: Callable[[str, Any], T]) -> T | None:
        self.asked.append(name)
        value = self.given.get(name)
        return None if value is None else convert(name, value)

    def flag(self, name: str) -> bool | None:
        return self._take(name, checked_flag)

    def text(self, name: str) -> str | None:
        return self._take(name, _text)

    def texts(self, name: str) -> list[str] | None:
        return self._take(name, _texts)

    def number(self, name: str) -> float | None:
        return self._take(name, _number)

    def numbers(self, name: str) -> list[float] | None:
        return self._take(name, lambda _, values: [_number(name, value) for value in as_list(values)])

    def count(self, name: str) -> int | None:
        return self._take(name, _count)

    def counts(self, name: str) -> list[int] | None:
        return self._take(name, lambda _, values: [_count(name, value) for value in as_list(values)])

    def bracket(self, name: str) -> list[float] | None:
        return self._take(
            name, lambda _, pair: [_number(name, end) for end in _pair(name, pair, ",", "(5000, 9000)")]
        )

    def shard(self, name: str) -> list[int] | None:
        return self._take(
            name, lambda _, pair: [_count(name, part) for part in _pair(name, pair, "/", "(0, 8)")]
        )

    def path(self, name: str) -> bytes | None:
        return self._take(name, _path)

    def margin(self, name: str) -> object:
        self._margin = self._take(name, _margin)  # the native module borrows it
        return self._margin

    def source(self, name: str) -> object:
        return self._take(name, self._source)

    def sources(self, name: str) -> list[object]:
        def each(_: str, value: Any) -> list[object]:
            several = isinstance(value, list | tuple) or (name != "against" and is_several(value))
            if name == "against" and several and value and isinstance(value[0], Mapping):
                several = all(map(is_several, value[0].values()))  # or else they are the rows of one
            return [self._source(name, item) for item in (value if several else [value])]

        return self._take(name, each) or []

    def _source(self, name: str, value: Any) -> object:
        if name == "job" and isinstance(value, str) and "\n" in value:
            value = Job.parse(value)
        if is_file(value):
            return _path(name, value)
        if name == "job" and isinstance(value, Mapping):
            value = Job(value)
        if isinstance(value, Job | Results):
            return value._native
        columns = None if name in _EXPECTED else columns_of(value, name)
        return self.refuse_kind(name) if columns is None else columns

    def refuse_kind(self, name: str) -> NoReturn:
        _refuse_type(
            name, _EXPECTED.get(name, "a DataFrame, a dict of arrays or the name of a file"), self.given[name]
        )

    def finish(self) -> None:
        for name in self.given:
            if name not in self.asked:
                raise TypeError(f"{self.command} has no keyword '{name}'{_core.suggest(name, self.asked)}")
