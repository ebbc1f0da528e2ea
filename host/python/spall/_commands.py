"""The commands."""

import inspect
import typing
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, Unpack

from . import _core
from . import _options as options
from ._calls import call
from ._errors import InputError
from ._jobs import FileName, file_name
from ._keywords import checked_flag
from ._log import passing_on_the_log, warn
from ._options import Format, JobSource, Table
from ._results import (
    Bench,
    Design,
    Devices,
    Fit,
    Forecast,
    Report,
    Results,
    Selftest,
    SobolIndices,
    Verification,
)

Command = TypeVar("Command", bound=Callable[..., Any])


def _with_keywords(command: Command) -> Command:
    """Spells out **keywords in the signature and the docstring, for help() and for completion."""
    signature = inspect.signature(command)
    *parameters, rest = signature.parameters.values()
    lines = [inspect.cleandoc(command.__doc__ or ""), "", "Keywords:"]
    for name, annotated in sorted(typing.get_args(rest.annotation)[0].__annotations__.items()):
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
        lines.append(f"    {name}: {annotated.__metadata__[0]}")
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__doc__ = "\n".join(lines)
    return command


@_with_keywords
def run(job: JobSource, **keywords: Unpack[options.RunOptions]) -> Results:
    """Simulates a job. Ctrl-C raises Interrupted, which holds the work so far."""
    return call("run", Results, {"job": job, **keywords})


@_with_keywords
def solve(job: JobSource, **keywords: Unpack[options.SolveOptions]) -> Results:
    """Solves a job analytically, or by a surrogate. Its margin may be a function of yours."""
    return call("solve", Results, {"job": job, **keywords})


@_with_keywords
def verify(results: Results | FileName, **keywords: Unpack[options.VerifyOptions]) -> Verification:
    """Checks a simulation against analytic or given curves. The verdict is in `.consistent`."""
    return call("verify", Verification, {"results": results, **keywords})


def read(file: FileName, *, annual: bool = False, format: Format | None = None) -> Results:
    """Opens a results file."""
    with passing_on_the_log(quietly=True):
        results = Results(_core.Results.read(file_name(file)), format, checked_flag("annual", annual))
    warn(results.warnings)
    return results


def show(
    file: Results | FileName, *, job: bool = False, annual: bool = False, format: Format | None = None
) -> Results | str:
    """As read(); with `job`, the text of the job that the file holds."""
    if isinstance(file, Results):
        results = Results(file._native, format, checked_flag("annual", annual))
    else:
        results = read(file, annual=annual, format=format)
    return str(results._native.job_toml()) if job else results


@_with_keywords
def resume(results: Results | FileName, **keywords: Unpack[options.ResumeOptions]) -> Results:
    """Finishes a run or a sweep that was stopped, or extends one. A file is updated unless `output` is given."""
    return call("resume", Results, {"results": results, **keywords})


@_with_keywords
def merge(shards: Iterable[Results | FileName], **keywords: Unpack[options.MergeOptions]) -> Results:
    """Joins the shards of a run, in any order."""
    return call("merge", Results, {"shards": shards, **keywords})


@_with_keywords
def sweep(job: JobSource, **keywords: Unpack[options.SweepOptions]) -> Results:
    """Runs or solves a job for many values of its keys, given as `vary`, `cases` or both."""
    return call("sweep", Results, {"job": job, **keywords})


@_with_keywords
def design(
    job: JobSource, key: str, between: Iterable[float], **keywords: Unpack[options.DesignOptions]
) -> Design:
    """Finds the value of `key`, `between` two ends, at which the job just meets its target."""
    return call("design", Design, {"job": job, "key": key, "between": between, **keywords})


@_with_keywords
def sensitivity(job: JobSource, **keywords: Unpack[options.SensitivityOptions]) -> SobolIndices:
    """Finds which random inputs decide failure by the horizon, as Sobol indices."""
    return call("sensitivity", SobolIndices, {"job": job, **keywords})


@_with_keywords
def fit(kind: str, data: Table, **keywords: Unpack[options.FitOptions]) -> Fit:
    """Fits a model to measurements, in a file, a DataFrame or a dict of arrays.

    `kind` is gamma, two-stage, distribution, phase-type, extreme, chloride, crack-corrosion or crack-growth.
    Each takes the keywords that its command has as flags. phase-type also takes the results of a run.
    """
    kinds = [name.removeprefix("fit_").replace("_", "-") for name in dir(_core) if name.startswith("fit_")]
    if not isinstance(kind, str):
        raise TypeError('fit() takes the kind first, as in fit("gamma", data)')
    if kind.replace("_", "-") not in kinds:
        raise InputError(f"unknown kind of fit '{kind}'{_core.suggest(kind, kinds)}")
    return call("fit_" + kind.replace("-", "_"), Fit, {"data": data, **keywords}, f'fit("{kind}")')


@_with_keywords
def forecast(data: Table, **keywords: Unpack[options.ForecastOptions]) -> Forecast:
    """Predicts each unit's next readings."""
    return call("forecast", Forecast, {"data": data, **keywords})


@_with_keywords
def report(
    results: Results | FileName | Iterable[Results | FileName], **keywords: Unpack[options.ReportOptions]
) -> Report:
    """Draws results as one page of HTML, or one chart as SVG. Several are overlaid."""
    return call("report", Report, {"results": results, **keywords})


def init(name: str) -> str:
    """The text of a commented job to start from, by the name of a model or of an example."""
    return _core.example(name)


def devices(*, format: Format | None = None) -> Devices:
    """Lists the processor, and the GPUs that spall can use."""
    return Devices(_core.devices(), format)


@_with_keywords
def selftest(**keywords: Unpack[options.SelftestOptions]) -> Selftest:
    """Checks that every back end gives identical counts. The verdict is in `.identical`."""
    return call("selftest", Selftest, keywords)


@_with_keywords
def bench(job: JobSource, **keywords: Unpack[options.BenchOptions]) -> Bench:
    """Measures the paths a second of each back end."""
    return call("bench", Bench, {"job": job, **keywords})
