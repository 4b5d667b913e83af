"""Writes firmwatt/__init__.pyi from the declarations in the built package.

After a change to a parameter or a flag, run: cmake --build build --target stubs
"""

import inspect
import textwrap
from pathlib import Path

import firmwatt
from firmwatt._keywords import Keyword, keywords_of

HEAD = """\
# Written by python/tools/write_stubs.py. Do not edit.
import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._results import Estimate as Estimate
from ._results import Record as Record
from ._results import Result as Result
from ._results import Table as Table
from ._results import Validation as Validation
from ._running import ResultWarning as ResultWarning

__version__: str

_Path: TypeAlias = str | os.PathLike[str]
_Data: TypeAlias = _Path | ArrayLike | Iterable[_Path | ArrayLike]
_Text: TypeAlias = (
    str | float | datetime.date | datetime.timedelta | Mapping[str, Any] | Iterable[Any]
)
"""
TYPES = {
    "real": "float",
    "count": "float",  # So that paths=1e7 passes.
    "switch": "bool",
    "numbers": "ArrayLike",
    "names": "Iterable[str]",
    "path": "_Path",
    "data": "_Data",
    "matrix": "_Data",
    "text": "_Text",
    "progress": "bool | Callable[[int, int], object]",
}
WORDS = {
    "study": 'Literal["hedge", "reserve", "allocate"]',
    "policy": 'Literal["hedge", "reserve"]',
    "data": "_Data",
}


def type_of(about: Keyword) -> str:
    if not about.choices:
        return TYPES[about.kind]
    words = ", ".join(f'"{word}"' for word in about.choices)
    return f"Literal[{words}]" + (" | bool" if about.choices == ("yes", "no") else "")


def function_stub(name: str) -> str:
    function = getattr(firmwatt, name)
    signature = inspect.signature(function)
    lines = [
        f"{word}: {WORDS[word]} | None = None" for word in signature.parameters if word in WORDS
    ]
    lines.append("*")
    for keyword, about in keywords_of(name).items():
        default = repr(about.default).replace("'", '"')
        optional = " | None" if about.default is None else ""
        lines.append(f"{keyword}: {type_of(about)}{optional} = {default}")
    returned = "NDArray[np.float64]" if name == "paths" else signature.return_annotation.__name__
    parameters = "".join(f"    {line},\n" for line in lines)
    docstring = textwrap.indent(f'"""{function.__doc__}\n"""\n', "    ")
    return f"\ndef {name}(\n{parameters}) -> {returned}:\n{docstring}"


def stubs() -> str:
    functions = inspect.getmembers(firmwatt, inspect.isfunction)
    return HEAD + "".join(function_stub(name) for name, _ in functions)


if __name__ == "__main__":
    (Path(__file__).parents[1] / "firmwatt/__init__.pyi").write_text(stubs(), encoding="utf-8")
