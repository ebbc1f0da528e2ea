"""The result of each command."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _core
from ._errors import InputError
from ._jobs import FileName, Job, file_name
from ._output import Output, Record, converted, saved_files

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt

    Array = npt.NDArray[np.float64]


class Results(Output):
    """A simulation, a solution or a sweep.

    A sweep has `cases`, each with its `["values"]` and its curve. Its own `pf`, `beta` and the like have a row
    for each case, if all cases have the same times.
    """

    _showing = ("format", "annual")

    time: Array
    pf: Array
    """The probability of failure by each time."""
    beta: Array
    std_error: Array
    lower: Array
    upper: Array
    annual_pf: Array
    annual_beta: Array
    service_life: float | None
    """None unless `service_life_status` is "reached"."""
    service_life_status: str | None
    present_cost: float | None
    """With [cost], if the curve gives it."""
    initiation_pf: Array
    """With [corrosion], the curve of its start."""
    prior_pf: Array
    """With observations, the curve before them."""
    remaining_life: float | None
    updated_inputs: Record
    paths: int
    complete: bool
    cases: list[Record]

    def __init__(self, native: _core.Results, format: str | None = None, annual: bool | None = None) -> None:
        super().__init__(native.showing_annual() if annual else native, format)
        self._annual = bool(annual)

    def save(self, file: FileName, *, force: bool = False) -> None:
        """As HDF5. What it replaces is kept as <name>.previous.h5; only a result is replaced without `force`."""
        self._native.write(file_name(file), force)

    def job(self) -> Job:
        """Its job, with every default written out. Of a sweep, that of the first case."""
        return Job._made_by(self._native.job)

    def _field(self, name: str) -> Any:
        cases: list[dict[str, Any]] = self._fields["cases"] if self._native.case_count() > 0 else []
        if name in self._fields or not any(name in case for case in cases):
            return super()._field(name)
        if any(case["time"] != cases[0]["time"] or name not in case for case in cases):
            raise AttributeError(
                f"the cases differ in their times, or some have not run, so take '{name}' from each of .cases"
            )
        if name == "time":
            return converted(cases[0], name)
        rows = [converted(case, name) for case in cases]
        if not hasattr(rows[0], "ndim"):
            return converted({name: rows}, name)

        import numpy as np

        return np.array(rows)

    def _packed(self) -> object:
        return self._native.pack(), self._annual

    def __setstate__(self, state: dict[str, Any]) -> None:
        packed, self._annual = state["_native"]
        native = _core.Results.unpack(packed)
        self.__dict__.update(state, _native=native.showing_annual() if self._annual else native)


class Design(Output):
    """The value of a key that just meets the target; or `cases`, with one for each."""

    _showing = ("format", "annual")

    value: float
    target_met: bool
    cases: list[Record]

    def __init__(self, native: _core.Design, format: str | None = None, annual: bool | None = None) -> None:
        super().__init__(native.showing_annual() if annual else native, format)


class SobolIndices(Output):
    """For the key of each random input, its `first_order` and `total` index and their errors."""

    inputs: Record
    pf: float


class Fit(Output):
    """The estimates of a fit, by the keys of a job."""

    parameters: Record
    std_errors: Record
    log_likelihood: float
    aic: float
    converged: bool
    columns: Record

    def job(self) -> Job:
        """The job with the fitted values, given the fit's `job`, or its `failure_level` and `horizon`."""
        kept: Job | InputError | None = self.__dict__.get("_job")
        if isinstance(kept, InputError):
            raise kept
        return kept or Job._made_by(self._native.job)

    def __getstate__(self) -> dict[str, Any]:
        try:
            job: Job | InputError = self.__dict__.get("_job") or Job._made_by(self._native.job, quietly=True)
        except InputError as refusal:
            job = refusal
        return super().__getstate__() | {"_job": job}


class Forecast(Output):
    """Each unit's next readings."""

    forecasts: list[Record]


class Verification(Output):
    """A simulation against analytic or given curves."""

    consistent: bool

    def __bool__(self) -> bool:
        return self.consistent


class Selftest(Output):
    """Whether every back end gives the same counts."""

    identical: bool

    def __bool__(self) -> bool:
        return self.identical


class Bench(Output):
    """The speed of each back end."""

    backends: list[Record]


class Devices(Output):
    """The processor, and the GPUs that spall can use."""

    devices: list[Record]


class Report:
    """A page of HTML, or one chart as SVG, in `document`."""

    def __init__(self, native: _core.Report) -> None:
        self.document = native.document()
        self.warnings = native.warnings()
        self.saved = saved_files(native)

    def __str__(self) -> str:
        return self.document

    def __repr__(self) -> str:
        return f"<spall.Report of {len(self.document):,} characters{''.join(f', in {path}' for path in self.saved)}>"

    def _repr_html_(self) -> str:
        """A page has a style of its own, which must not reach the notebook's."""
        import html

        if self.document.startswith("<svg"):
            return self.document
        return f'<iframe srcdoc="{html.escape(self.document)}" sandbox width="100%" height="700"></iframe>'
