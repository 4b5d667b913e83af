"""Monte Carlo studies of a microgrid's power guarantees.

>>> import firmwatt
>>> result = firmwatt.hedge(sigma=0.4, paths=100_000)
>>> low, high = result.buffer.ci95

Each function runs the command of its name, with a keyword for each flag and the same results.
"""

from . import _loading  # noqa: F401  Comes first, since it is how the engine must be loaded.
from ._commands import (
    allocate,
    backtest,
    compare,
    evaluate,
    fit,
    hedge,
    optimize,
    outage,
    paths,
    reproduce,
    reserve,
    sweep,
    validate,
)
from ._engine import version as _version
from ._results import Estimate, Record, Result, Table, Validation
from ._running import ResultWarning

__version__ = _version()
__all__ = [
    "Estimate",
    "Record",
    "Result",
    "ResultWarning",
    "Table",
    "Validation",
    "allocate",
    "backtest",
    "compare",
    "evaluate",
    "fit",
    "hedge",
    "optimize",
    "outage",
    "paths",
    "reproduce",
    "reserve",
    "sweep",
    "validate",
]
