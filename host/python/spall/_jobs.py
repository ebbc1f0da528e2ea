"""Jobs: the model, its inputs and its target."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._errors import InputError
from ._log import passing_on_the_log
from ._values import plain, settings_of

FileName: TypeAlias = str | os.PathLike[str]
Settings: TypeAlias = Mapping[str, Any] | Sequence[str]


def is_file(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def file_name(file: FileName | bytes) -> bytes:
    if not is_file(file):
        raise TypeError(f"expected the name of a file, got {type(file).__name__}")
    path = os.path.expanduser(os.fsencode(file))
    if b"\0" in path:
        raise InputError("the name of a file cannot hold a null character")
    return path


class Job:
    """A job that has been checked. It never changes.

    `keys` is a dict with the tables and keys of a job file, or another job. `settings` changes single keys, as
    in {"time.horizon": 50}.
    """

    def __init__(self, keys: Mapping[str, Any] | Job, settings: Settings | None = None) -> None:
        if not isinstance(keys, Mapping | Job):
            raise TypeError(
                "Job() takes a dict; Job.load() takes the name of a file, and Job.parse() its text"
            )
        with passing_on_the_log():
            if isinstance(keys, Job):
                self._native: _core.Job = keys._native.with_settings(settings_of(settings))
            else:
                self._native = _core.Job.from_json(json.dumps(plain(keys, "")), settings_of(settings))

    @classmethod
    def _made_by(cls, make: Callable[[], _core.Job], quietly: bool = False) -> Job:
        job = cls.__new__(cls)
        with passing_on_the_log(quietly):
            job._native = make()
        return job

    @classmethod
    def load(cls, file: FileName, settings: Settings | None = None) -> Job:
        """From a TOML file."""
        return cls._made_by(lambda: _core.Job.load(file_name(file), settings_of(settings)))

    @classmethod
    def parse(cls, text: str, settings: Settings | None = None) -> Job:
        """From the text of one."""
        return cls._made_by(lambda: _core.Job.parse(text, settings_of(settings)))

    def toml(self) -> str:
        """As a job file, with every default written out."""
        return self._native.toml()

    def to_dict(self) -> dict[str, Any]:
        """The same as a dict."""
        import tomllib

        return tomllib.loads(self.toml())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.to_dict()["model"])

    def __str__(self) -> str:
        return self.toml()

    def __repr__(self) -> str:
        keys = self.to_dict()
        return f"<spall.Job {keys['model']}: {keys.get('title', '')!r}>"

    def __getstate__(self) -> bytes:
        return self._native.pack()

    def __setstate__(self, packed: bytes) -> None:
        with passing_on_the_log(quietly=True):
            self._native = _core.Job.unpack(packed)


def example(name: str, settings: Settings | None = None) -> Job:
    """An example job by its name, such as "girder", or by that of its model."""
    return Job.parse(_core.example(name), settings)


def example_file(name: str) -> Path:
    """The path of a file that comes with spall, such as "girder.toml" or "synthetic-two-stage.csv"."""
    folder = Path(__file__).parent / "examples"
    names = sorted(path.name for path in folder.iterdir())
    if name not in names:
        raise InputError(f"there is no example file '{name}'{_core.suggest(name, names)}")
    return folder / name
