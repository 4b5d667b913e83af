"""One call of a command, from the caller's keywords to its result."""

import functools
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._arguments import Arguments, as_text
from ._data import in_order_of_names, with_plant_lists
from ._functions import Function, raising_their_errors
from ._holdings import with_table
from ._keywords import keywords_of
from ._results import Result
from ._running import pass_on, watch

Kind = TypeVar("Kind", bound=Result)
Options = dict[str, Any]

_FUNCTION_KEYS = ("function", "figures", "quantiles")
# A count that is unlike a number of steps, so that a function which mixes up its axes is caught.
_PROBE_PATHS = 7
_GRID_PATHS = 512


def _sample(options: Options, paths: int) -> tuple[NDArray[np.float64], float]:
    """A few paths of the scenario, and the hours of a step."""
    scenario = {name: value for name, value in options.items() if name in keywords_of("paths")}
    scenario |= {"quiet": True, "progress": False, "paths": paths, "sampler": "plain"}
    if scenario.get("config") is not None or (scenario.get("steps") or 0) > 2000:
        scenario["paths"] = min(paths, 32)
    call, values = _call("paths", scenario)
    return np.array(values), call.step_hours()


def _no_sample() -> tuple[NDArray[np.float64], float]:
    raise ValueError("holdings: in a backtest, a function needs holding_hours and holding_powers")


def _function(own: Options, scenario: Options) -> Function:
    """Takes the function, and what describes it, out of `own`."""
    function, *about = (own.pop(key, None) for key in _FUNCTION_KEYS)
    return Function(function, lambda: _sample(scenario, _PROBE_PATHS)[0], *about)


def _tabulated_case(case: Options, shared: Options) -> Options:
    """The case with its own policy, if it has one, as a table."""
    case = with_table(case, functools.partial(_sample, shared | case, _GRID_PATHS))
    if "holding_units" in case:
        case.setdefault("policy", "table")
    return case


def _label(function: Any, place: int) -> str:
    name: str = getattr(function, "__name__", "")
    return name if name.isidentifier() else f"function {place + 1}"


def _own_code(command: str, options: Options) -> tuple[Options, dict[int, Function]]:
    """The options with the caller's policies tabulated, and its studies by the place of a case."""
    options, functions = dict(options), {}
    if command == "evaluate":
        functions[0] = _function(options, options)
    cases: Any = options.get("case")
    if cases is not None and not isinstance(cases, str):
        options["case"] = []
        for place, case in enumerate([cases] if isinstance(cases, Mapping) else cases):
            own = {"function": case} if callable(case) else case
            if isinstance(own, Mapping):
                own = _tabulated_case(dict(own), options)
                if command == "compare" and "function" in own:
                    own.setdefault("label", _label(own["function"], place))
                    functions[place] = _function(own, options | own)
            options["case"].append(own)
    if "holdings" in keywords_of(command):
        sample = functools.partial(_sample, options, _GRID_PATHS)
        options = with_table(options, _no_sample if command == "backtest" else sample)
    return options, functions


def _call(command: str, given: Options, **words: Any) -> tuple[_engine.Call, Any]:
    """Runs the command, and returns its document or its array."""
    options, functions = _own_code(command, given)
    arguments = Arguments(command)
    for name, value in in_order_of_names(with_plant_lists(options)).items():
        if name not in ("progress", "quiet"):
            arguments.add(name, value)
    for name, word in words.items():
        if word is not None:
            arguments.words.append(
                arguments.source(name, word) if name == "data" else as_text(word)
            )
    call = arguments.call(functions)
    progress = options.get("progress", False if options.get("quiet") else None)
    with raising_their_errors(list(functions.values())):
        return call, watch(call, call.run, progress)


def run(kind: type[Kind], command: str, options: Options, **words: Any) -> Kind:
    call, document = _call(command, options, **words)
    warnings = pass_on(call, bool(options.get("quiet")), callers=2)
    result = kind(document, warnings, functools.partial(watch, call, call.html, progress=False))
    if recorded := call.take_per_path():
        result.per_path = dict(zip(recorded[0], recorded[1].T, strict=True))
    return result


def sample_paths(options: Options) -> NDArray[np.float64]:
    call, values = _call("paths", options)
    pass_on(call, bool(options.get("quiet")), callers=2)
    return np.asarray(values)
