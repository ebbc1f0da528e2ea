"""The keywords of each command, with their types and meanings. They are its flags, with underscores."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, SupportsIndex, TypeAlias, TypedDict

from ._jobs import FileName, Job, Settings

Count: TypeAlias = SupportsIndex | float
"""A whole number, which may be written as 1e8."""
Column: TypeAlias = str | int
"""A name, or a number from 1."""
Format: TypeAlias = Literal["table", "csv", "json"]
Texts: TypeAlias = str | Sequence[str]
JobSource: TypeAlias = Job | Mapping[str, Any] | FileName
Table: TypeAlias = Any
"""The name of a file, a DataFrame, a dict of arrays, or the values of one column."""


class Watching(TypedDict, total=False):
    progress: Annotated[
        bool | Callable[[float | None, float], object],
        "whether to show it; or a function of the share done and the seconds",
    ]


class Printing(Watching, total=False):
    format: Annotated[Format, "what print() gives of the result"]


class PrintingCurves(Printing, total=False):
    annual: Annotated[bool, "add the annual pf and beta to the text, the CSV and the frame"]


class Threads(TypedDict, total=False):
    threads: Annotated[Count, "of the CPU; one for each core by default"]


class Hardware(Threads, total=False):
    backend: Annotated[Literal["auto", "cpu", "cuda"], "auto takes the GPUs if there are any"]
    simd: Annotated[str, "the instruction set of the CPU: auto, scalar, avx2, avx512 or neon"]
    devices: Annotated[int | Sequence[int], "the GPUs to use; all by default"]


class Changing(TypedDict, total=False):
    settings: Annotated[Settings, 'keys of the job to change, as {"time.horizon": 50}']
    set: Annotated[Settings, "the same, by the name of the flag"]


class Method(Changing, total=False):
    method: Annotated[str, "of simulation, analytic, or auto; the best that the model has by default"]
    seed: Annotated[Count, "of the random numbers"]


class Sampling(Method, total=False):
    paths: Annotated[Count, "the lives to simulate"]


class Forcing(TypedDict, total=False):
    force: Annotated[bool, "replace a file that spall did not write, keeping a copy"]


class Saving(Forcing, total=False):
    output: Annotated[FileName, "where to save; nowhere by default"]


class Stopping(Hardware, total=False):
    max_seconds: Annotated[float, "stop after this long, and keep what is done"]
    checkpoint: Annotated[float, "save to `output` this often, in seconds (60); 0 for never"]


class Precision(Stopping, total=False):
    target_cov: Annotated[float, "stop once the last pf has this coefficient of variation"]


class PhaseType(TypedDict, total=False):
    order: Annotated[Count, "of a phase-type law; chosen by `rule` otherwise"]
    rule: Annotated[Literal["gain", "aic", "bic"], "how the order is chosen"]
    max_order: Annotated[Count, "the largest order to try (400)"]


class Solver(PhaseType, total=False):
    samples: Annotated[Count, "the failure times that the method phase-type fits (500)"]
    max_evaluations: Annotated[Count, "of the margin, that the method kriging may use (300)"]


class Reading(TypedDict, total=False):
    sheet: Annotated[Column, "of a workbook"]
    decimal: Annotated[Literal["point", "comma"], "the decimal mark, where the file leaves it open"]
    date_order: Annotated[Literal["dmy", "mdy", "ymd"], "for dates such as 03/04/2020"]
    where: Annotated[Mapping[str, Any] | Texts, 'the rows to keep, as {"bridge": ["N", "S"]}']
    delimiter: Annotated[str, "between the cells of a file"]
    header_row: Annotated[Count, "the line of its header; 0 if there is none"]
    missing: Annotated[str | float | Sequence[str | float], "codes that stand for a missing value"]
    ignore: Annotated[Column | Sequence[Column], "columns that have no bearing on the result"]


class Observing(Reading, total=False):
    observations: Annotated[Table, "what inspections found: a row for each observation"]


class Cases(Observing, total=False):
    vary: Annotated[
        Mapping[str, Iterable[Any]] | Texts,
        'the values of each key, as {"load.dead": [0, 100]}; several make a grid',
    ]
    one_at_a_time: Annotated[bool, "vary each key alone, not the whole grid"]
    cases: Annotated[Table, "a key for each column and a case for each row"]


class Plotting(Forcing, total=False):
    plot: Annotated[FileName, "also draw it into this .svg or .html file"]


class Records(TypedDict, total=False):
    unit: Annotated[Column | Sequence[Column], "the columns that tell units apart"]
    time: Annotated[Column, "the column of times or dates"]
    value: Annotated[Column, "the column of readings"]
    layout: Annotated[
        Literal["long", "columns", "rows"],
        "a row for each reading, a column for each unit, or a row for each",
    ]
    time_unit: Annotated[str, "of the times; dates become years by default"]
    origin: Annotated[float, "add this reading at time 0 to each unit"]
    origin_time: Annotated[float | str | datetime.date, "the year, time or date that counts as time 0"]
    falling: Annotated[bool, "the measure falls; found by itself where that is plain"]


# The commands.


class RunOptions(Observing, Sampling, Precision, Saving, PrintingCurves, total=False):
    shard: Annotated[tuple[int, int] | str, "run only part I of N, from 0, for merge()"]
    trajectories: Annotated[Count, "the paths whose trajectories are kept (50)"]
    trajectories_csv: Annotated[FileName, "write those as a table that fit() reads"]


class SolveOptions(Observing, Method, Solver, Threads, Saving, PrintingCurves, total=False):
    margin: Annotated[
        Callable[[dict[str, float], float], float],
        'for a job of the model "function": of a dict of its variables and the time; 0 or less is failure',
    ]
    evaluations_file: Annotated[FileName, "keeps each value of `margin`, and gives those that it has"]


class ResumeOptions(Stopping, Saving, PrintingCurves, total=False):
    paths: Annotated[Count, "extend it to this many in all"]


class MergeOptions(Saving, PrintingCurves, total=False):
    pass


class SweepOptions(Cases, Sampling, Precision, Solver, Saving, PrintingCurves, total=False):
    pass


class DesignOptions(Cases, Sampling, Hardware, Solver, Plotting, PrintingCurves, total=False):
    pass


class SensitivityOptions(Changing, Threads, Plotting, Printing, total=False):
    paths: Annotated[Count, "the lives, before inputs are drawn again; what the errors need by default"]
    seed: Annotated[Count, "of the random numbers"]


class VerifyOptions(Solver, Reading, Threads, Printing, total=False):
    method: Annotated[Texts, "analytic methods; the most accurate by default"]
    against: Annotated[Table, "a curve with the columns time and pf, or a list of them"]
    tolerance: Annotated[float, "the relative error allowed to a curve; its own estimate by default"]
    store: Annotated[bool, "add the analytic curves to the file"]


class ReportOptions(Threads, Saving, Watching, total=False):
    chart: Annotated[str, "one chart as SVG in place of the page: pf, beta, annual, map and so on"]
    method: Annotated[Texts, "analytic curves to draw and verify; the most accurate by default"]
    no_verify: Annotated[bool, "compute no analytic curve"]
    title: Annotated[str, "that of the job by default"]
    label: Annotated[Texts, "one for each of several results"]
    contour: Annotated[float, "the probability to outline on a map; the target by default"]
    annual: Annotated[bool, "draw the annual reliability too"]


class SelftestOptions(Printing, total=False):
    paths: Annotated[Count, "for each model and method, or more if too few fail; a few thousand by default"]


class BenchOptions(Sampling, Hardware, Printing, total=False):
    seconds: Annotated[float, "for each back end, without `paths` (0.5)"]


class ForecastOptions(Records, Reading, Plotting, Threads, Printing, total=False):
    method: Annotated[Literal["linear", "mlp", "bilstm", "gamma"], "linear by default"]
    lags: Annotated[Count, "the readings that each forecast starts from (3)"]
    steps: Annotated[Count, "the readings to forecast (5, or the holdout)"]
    holdout: Annotated[Count, "score the forecast on this many last readings, unseen"]
    condition: Annotated[
        Column | Sequence[Column], "columns; by default those that differ only between units"
    ]
    no_conditions: Annotated[bool, "use the readings alone"]
    trend: Annotated[Literal["auto", "gamma", "two-stage"], "the mean path under bilstm"]
    hidden: Annotated[Count, "the units in a layer"]
    epochs: Annotated[Count, "the most passes over the readings"]
    restarts: Annotated[Count, "the networks to train and average (4)"]
    seed: Annotated[Count, "of the training"]
    repairs: Annotated[bool, "gamma: a jump back starts a new life"]


class FitOptions(Records, Reading, Changing, PhaseType, Plotting, Threads, Printing, total=False):
    job: Annotated[JobSource, "the job that takes the estimates; a new one by default"]
    failure_level: Annotated[float, "for that job"]
    horizon: Annotated[float, "for that job"]
    job_out: Annotated[FileName, "write that job here"]
    uncertain: Annotated[bool, "let that job carry the error of the estimates"]
    resolution: Annotated[float, "of the instrument; inferred from the readings otherwise"]
    decreases: Annotated[Literal["refuse", "envelope", "skip"], "for a reading below an earlier one"]
    effect: Annotated[
        str | Mapping[str, Any] | Sequence[str | Mapping[str, Any]],
        'gamma, two-stage: as "heat,form=arrhenius" or {"of": "heat", ...}',
    ]
    power_law: Annotated[bool, "gamma: let the mean grow as a power of time"]
    group: Annotated[Column | Sequence[Column], "gamma: also fit each group alone"]
    rank: Annotated[bool, "gamma: rank every subset of the effects by AIC"]
    rounded: Annotated[bool, "gamma: allow for the rounding of every reading"]
    random_rate: Annotated[bool, "gamma: give each unit a rate of its own"]
    noise: Annotated[bool, "gamma: allow for an error in each reading"]
    repairs: Annotated[bool, "gamma, two-stage: a jump back starts a new life"]
    first_stage: Annotated[Literal["gamma", "weibull"], "two-stage: weibull is a waiting time"]
    switch_level: Annotated[float, "two-stage: where the second starts; estimated otherwise"]
    family: Annotated[
        Literal["best", "weibull", "lognormal", "normal", "gamma", "exponential", "gumbel", "gev"],
        "distribution: best by default; extreme: gumbel by default, or gev",
    ]
    censored: Annotated[Texts, 'distribution, phase-type: "COLUMN=VALUE" marks the right-censored rows']
    count: Annotated[Column, "distribution, phase-type: how many each row stands for"]
    upper: Annotated[Column, "distribution, phase-type: the upper ends of intervals"]
    block: Annotated[Literal["year", "month"], "extreme: fit the extreme of each, from a dated series"]
    minima: Annotated[bool, "extreme: fit least values"]
    return_periods: Annotated[Sequence[float], "extreme: for which to give the level"]
    depth: Annotated[Column, "chloride: the column of depths"]
    age: Annotated[float | str, "chloride: years, or the name of a column"]
    depth_unit: Annotated[str, "chloride: mm, cm, m or in; from the header otherwise"]
    drop_surface: Annotated[bool, "chloride: leave out the shallowest slice of each core"]
    from_peak: Annotated[bool, "chloride: leave out the slices above the highest content"]
    initial: Annotated[float, "chloride: the content cast in"]
    crack: Annotated[Column, "crack-corrosion: the column of widths"]
    current: Annotated[Column, "crack-corrosion: the column of currents"]
    protected: Annotated[Column, "crack-corrosion: the column that marks protected intervals"]
    bootstrap: Annotated[Count, "crack-corrosion: refits of simulated data, for the errors"]
    bootstrap_out: Annotated[FileName, "crack-corrosion: write the refits here"]
    seed: Annotated[Count, "crack-corrosion: for the bootstrap and for missing readings"]
