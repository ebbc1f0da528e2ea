"""Time-dependent reliability of corroding reinforced-concrete structures.

Each command of the `spall` program is a function here, and each of its flags a keyword:

    result = spall.run(spall.example("girder"), paths=1e6)
    result.time, result.pf, result.service_life
    spall.verify(result).consistent
"""

from . import _core
from ._calls import last_interrupted
from ._commands import (
    bench,
    design,
    devices,
    fit,
    forecast,
    init,
    merge,
    read,
    report,
    resume,
    run,
    selftest,
    sensitivity,
    show,
    solve,
    sweep,
    verify,
)
from ._errors import InputError, Interrupted, MarginError, SpallWarning, SystemFailure
from ._jobs import Job, example, example_file
from ._output import Output, Record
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

__version__: str = _core.version()

__all__ = [
    "Bench",
    "Design",
    "Devices",
    "Fit",
    "Forecast",
    "InputError",
    "Interrupted",
    "Job",
    "MarginError",
    "Output",
    "Record",
    "Report",
    "Results",
    "Selftest",
    "SobolIndices",
    "SpallWarning",
    "SystemFailure",
    "Verification",
    "bench",
    "design",
    "devices",
    "example",
    "example_file",
    "fit",
    "forecast",
    "init",
    "last_interrupted",
    "merge",
    "read",
    "report",
    "resume",
    "run",
    "selftest",
    "sensitivity",
    "show",
    "solve",
    "sweep",
    "verify",
]

# Tracebacks, help and pickles then name them as users do, whichever file they are in.
for _name in __all__:
    globals()[_name].__module__ = __name__
