"""One call of a command, from the caller's keywords to its result."""

import functools
import warnings
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._arguments import Arguments, as_text
from ._data import aligned
from ._functions import raising_their_errors
from ._keywords import keywords_of
from ._labels import in_order_of_labels
from ._own_code import MANY_CASES, OwnCode
from ._plants import with_plants_as_frame
from ._results import Result
from ._running import ResultWarning, pass_on, watch
from ._scalars import with_plain_values

Kind = TypeVar("Kind", bound=Result)
Options = dict[str, Any]


def _sample(options: Options, paths: int) -> NDArray[np.float64]:
    """A few paths of the scenario."""
    scenario = {name: value for name, value in options.items() if name in keywords_of("paths")}
    scenario |= {"quiet": True, "progress": False, "paths": paths, "sampler": "plain"}
    if scenario.get("config") is not None or (scenario.get("steps") or 0) > 2000:
        scenario["paths"] = min(paths, 32)
    return np.array(_call("paths", scenario)[1])


def _call(command: str, given: Options, **words: Any) -> tuple[_engine.Call, Any]:
    """Runs the command, and returns its document or its array."""
    given = with_plants_as_frame(with_plain_values(given, keywords_of(command)))
    if callable(words.get("study")):
        given["function"], words["study"] = words["study"], None
    elif "function" in given and words.get("study") == "evaluate":
        words["study"] = None
    elif "function" in given and words.get("study") is not None:
        raise ValueError("function: it takes the place of the study; give one of the two")
    code = OwnCode(command, words.get("study"), given, _sample)
    options = in_order_of_labels(code.options)
    if words.get("data") is None:
        options = aligned(options)
    else:
        options = aligned(options | {"data": words["data"]})
        words["data"] = options.pop("data")
    arguments = Arguments(command)
    for name, value in options.items():
        if name not in ("progress", "quiet"):
            arguments.add(name, value)
    for name, word in words.items():
        if word is not None:
            arguments.words.append(
                arguments.source(name, word) if name == "data" else as_text(word)
            )
    call = arguments.call(code)
    progress = options.get("progress", False if options.get("quiet") else None)
    with raising_their_errors(list(code.functions.values())):
        found = watch(call, call.run, progress)
    if command in MANY_CASES:
        code.add_tables(found["parameters"])
    for text in [] if options.get("quiet") else code.idle_warnings():
        warnings.warn(text, ResultWarning, stacklevel=4)
    return call, found


def run(kind: type[Kind], command: str, options: Options, **words: Any) -> Kind:
    call, document = _call(command, options, **words)
    messages = pass_on(call, bool(options.get("quiet")), callers=2)
    result = kind(document, messages, functools.partial(watch, call, call.pages, progress=False))
    if recorded := call.take_per_path():
        result.per_path = dict(zip(recorded[0], recorded[1].T, strict=True))
    return result


def sample_paths(options: Options) -> NDArray[np.float64]:
    call, values = _call("paths", options)
    pass_on(call, bool(options.get("quiet")), callers=2)
    return np.asarray(values)
