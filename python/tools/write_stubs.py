"""Writes firmwatt/__init__.pyi from the declarations in the built package.

After a change to a parameter or a flag, run: cmake --build build --target stubs

Each function spells out its keywords. A shared TypedDict with Unpack would be shorter, but it hides
their defaults, and editors that use Jedi cannot complete its keys.
"""

import inspect
import json
import re
import textwrap
from pathlib import Path
from typing import Any

import firmwatt
from firmwatt._engine import study_examples
from firmwatt._keywords import Keyword, keywords_of
from firmwatt._own_code import MANY_CASES
from result_types import ResultTypes

HEAD = """\
# Written by python/tools/write_stubs.py. Do not edit.
import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._results import Estimate as Estimate
from ._results import OpenRecord
from ._results import Record as Record
from ._results import Result as Result
from ._results import Table as Table
from ._results import Validation as Validation
from ._running import ResultWarning as ResultWarning

__version__: str

_Path: TypeAlias = str | os.PathLike[str]
_Data: TypeAlias = _Path | ArrayLike | Iterable[Any]
_Duration: TypeAlias = float | datetime.timedelta | np.timedelta64
_Text: TypeAlias = (
    str | float | datetime.date | datetime.timedelta | Mapping[str, Any] | Iterable[Any]
)
"""
TYPES = {
    "real": "float",
    "count": "float",  # So that paths=1e7 passes.
    "switch": "bool",
    "list": "ArrayLike | Iterable[str]",
    "path": "_Path",
    "data": "_Data",
    "matrix": "_Data",
    "holdings": "_Data | Callable[..., Any]",
    "per_path": "bool | _Path",
    "text": "_Text",
    "progress": "bool | Callable[[int, int], object]",
}
WORDS = {
    "study": f"Literal{json.dumps(list(study_examples()))}",
    "policy": 'Literal["hedge", "reserve", "outage"]',
    "data": "_Data",
}
# What a docstring says of one keyword.
ENTRY = re.compile(r"(?m)^    [a-z]\w*: .*\n(?:        .*\n)*")
FUNCTION_WORDS = [
    "function: Callable[..., Any]",
    "*",
    "figures: str | Iterable[str] | None = None",
    "quantiles: Iterable[float] | None = None",
]


def type_of(about: Keyword) -> str:
    if about.kind == "real" and about.unit in ("h", "s"):
        return "_Duration"
    if not about.choices:
        return TYPES[about.kind]
    words = ", ".join(f'"{word}"' for word in about.choices)
    return f"Literal[{words}]" + (" | bool" if about.choices == ("yes", "no") else "")


def head(name: str, lines: list[str], returned: str) -> str:
    parameters = "".join(f"    {line},\n" for line in lines)
    return f"def {name}(\n{parameters}) -> {returned}:"


def own_forms(name: str, words: list[str], returned: str) -> list[str]:
    """A caller's function may have parameters of any name, so these forms take any keyword."""
    forms = []
    if "holdings" in keywords_of(name):
        first = [f"{word}: Any = None" for word in words]
        forms.append(([*first, "*", "holdings: Callable[..., Any]"], returned))
    if name == "evaluate" or name in MANY_CASES:
        forms.append(([f"{words[0]}: Callable[..., Any]"], "_Evaluate"))
    return [f"{head(name, [*lines, '**options: Any'], result)} ...\n" for lines, result in forms]


def docstring_of(name: str) -> str:
    """A function of many cases leaves the keywords of the studies to the studies' docstrings."""
    text: str = getattr(firmwatt, name).__doc__
    if name not in MANY_CASES:
        return text
    shared = {entry for study in study_examples() for entry in ENTRY.findall(docstring_of(study))}
    own = ENTRY.sub(lambda entry: "" if entry[0] in shared else entry[0], text)
    return own.replace("Keyword Args:", "The study's keywords apply too.\n\nKeyword Args:")


def function_stub(name: str) -> str:
    function = getattr(firmwatt, name)
    signature = inspect.signature(function)
    words = [word for word in signature.parameters if word not in keywords_of(name)]
    lines = [f"{word}: {WORDS[word]} | None = None" for word in words if word in WORDS]
    lines += FUNCTION_WORDS if name == "evaluate" else ["*"]
    lines += FUNCTION_WORDS[2:] if name in MANY_CASES else []
    for keyword, about in keywords_of(name).items():
        default = repr(about.default).replace("'", '"')
        optional = " | None" if about.default is None else ""
        lines.append(f"{keyword}: {type_of(about)}{optional} = {default}")
    returned = "NDArray[np.float64]" if name == "paths" else f"_{name.title()}"
    docstring = textwrap.indent(f'"""{docstring_of(name)}\n"""\n', "    ")
    stub = f"{head(name, lines, returned)}\n{docstring}"
    forms = own_forms(name, words, returned)
    return (
        f"\n@overload\n{stub}\n" + "".join(f"@overload\n{f}" for f in forms)
        if forms
        else f"\n{stub}"
    )


def example_results() -> dict[str, list[dict[str, Any]]]:
    """For each function, results that between them have every figure.

    A study's table declares its figures. What no table declares is taken from a small run.
    """
    minutes: dict[str, Any] = {"step": "1min", "unit": "kW", "quiet": True}
    jumpy = firmwatt.paths(paths=2, steps=3000, horizon=50, mu=0, process="jump", jump_rate=1)
    reverting = firmwatt.paths(paths=1, steps=3000, horizon=50, process="mean-reverting")
    small: dict[str, Any] = {"steps": 4, "paths": 10_000, "quiet": True}
    hourly: dict[str, Any] = minutes | {"step": "1h"}
    results: dict[str, list[firmwatt.Result]] = {
        "allocate": [firmwatt.allocate(series=jumpy.T, demand=0.01, paths=0, **minutes)],
        "fit": [firmwatt.fit(power[0], **minutes) for power in (jumpy, reverting)]
        + [firmwatt.fit(reverting[0], process="site", **hourly)]
        + [firmwatt.fit(jumpy.T, columns=["unit 0", "unit 1"], **minutes)],
        "backtest": [
            firmwatt.backtest(
                policy, reverting[0, :400], steps=6, paths=500, reliability=0.5, **minutes
            )
            for policy in ("hedge", "reserve")
        ]
        + [firmwatt.backtest("outage", reverting[0], demand=25, every=24, paths=500, **hourly)],
        "validate": [firmwatt.validate(filter="allocate", paths=20_000)],
        "reproduce": [firmwatt.reproduce(paths=4000)],
        "sweep": [
            firmwatt.sweep("hedge", case={"label": "a", "steps": 2}, target_error=1, quiet=True)
        ],
        "compare": [
            firmwatt.compare("hedge", case=[{"label": "a"}, {"band": 0.1}], **small),
            firmwatt.compare("hedge", vary={"steps": [2, 3]}, target_error=1, quiet=True),
        ],
        "optimize": [firmwatt.optimize("hedge", vary={"band": (0, 1)}, minimize="buffer", **small)],
    }
    # The studies come first, so that a class which they share with a sweep is named for them.
    examples: dict[str, list[dict[str, Any]]] = {study: [] for study in study_examples()}
    examples |= {name: [r.to_dict()["results"] for r in found] for name, found in results.items()}
    for study, declared in study_examples().items():
        examples[study].insert(0, declared)
        examples["sweep"][0]["cases"].append({"results": declared})
        examples["compare"][0]["cases"].append({"results": declared})
        best = {**examples["optimize"][0]["best"], "results": declared}
        examples["optimize"].append({"best": best, "nearest": best})
        if "trace" in keywords_of(study):
            site = {"series": reverting[0], "demand": 25, **hourly} if study == "outage" else {}
            examples[study].append(getattr(firmwatt, study)(trace=0, **site).to_dict()["results"])
    return examples


def stubs() -> str:
    functions = inspect.getmembers(firmwatt, inspect.isfunction)
    types = ResultTypes()
    for name, examples in example_results().items():
        types.add(f"_{name.title()}", "Validation" if name == "validate" else "Result", examples)
    classes = types.text() + "\nclass _Evaluate(Result, OpenRecord): ...\n"
    text = HEAD + classes + "".join(function_stub(name) for name, _ in functions)
    # The formatter leaves no empty line between a function with no body and the next.
    return re.sub(r"(?m)^(\) -> \w+: \.\.\.\n)\n", r"\1", text)


if __name__ == "__main__":
    (Path(__file__).parents[1] / "firmwatt/__init__.pyi").write_text(stubs(), encoding="utf-8")
