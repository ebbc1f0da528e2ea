"""Python's values as a job has them."""

import json
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError

_DEEPEST = 16


def plain(value: Any, place: str, depth: int = 0) -> Any:
    """Only dicts, lists, numbers, texts and truth values, whatever NumPy's or other types they came as."""
    if depth > _DEEPEST:
        raise InputError(f"{place}: is nested more than {_DEEPEST} deep")
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        raise InputError(f"{place}: expected a number in the job's unit of time, got {value!r}")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        if not math.isfinite(value):
            raise InputError(f"{place}: must be a finite number, got {value}")
        return float(value)
    if isinstance(value, Mapping):
        return {
            str(key): plain(item, f"{place}.{key}".removeprefix("."), depth + 1)
            for key, item in value.items()
        }
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, f"{place}.{i}", depth + 1) for i, item in enumerate(value)]
    raise InputError(f"{place}: expected a number, a text, a list or a dict, got {value!r}")


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_written(key)} = {_written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_written, value)) + "]"
    return json.dumps(value, ensure_ascii=False)  # TOML writes numbers and texts as JSON does


def as_toml(value: Any, place: str) -> str:
    return _written(plain(value, place))


def is_several(value: object) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | Mapping)
        and getattr(value, "ndim", 1) > 0
    )


def as_list(value: Any) -> list[Any]:
    return list(value) if is_several(value) else [value]


def _assignments(key: str, value: Any) -> list[str]:
    """A dict changes the keys that it names and keeps the others, unless it is a distribution or the target."""
    if isinstance(value, dict) and value and "distribution" not in value and key != "target":
        return [text for part, item in value.items() for text in _assignments(f"{key}.{part}", item)]
    return [f"{key}={_written(value)}"]


def settings_of(settings: Any) -> list[str]:
    """KEY=VALUE for each entry of a dict. Texts of that form pass as they are."""
    if settings is None:
        return []
    if isinstance(settings, Mapping) or getattr(settings, "ndim", 0) == 1 and hasattr(settings, "items"):
        return [
            text
            for key, value in settings.items()
            for text in _assignments(key, plain(value, f"`settings`: {key}"))
        ]
    texts = as_list(settings)
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(f'`settings`: expected a dict such as {{"time.horizon": 50}}, got {settings!r}')
    return texts
