"""The keywords of each function, from the engine's declarations of the command's flags."""

import functools
import inspect
import keyword
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _engine

Function = TypeVar("Function", bound=Callable[..., Any])

# A function returns its result whole.
_COMMAND_LINE_ONLY = {"format", "output", "shard", "dry_run"}
# It takes these words by position.
_LEFT_OUT = _COMMAND_LINE_ONLY | {"study", "file"}
_NEVER_DATA = {"config", "checkpoint", "plot", "report"}
_KIND_OF_PLACEHOLDER = {
    "": "switch",
    "FILE": "data",
    "X": "real",
    "SECONDS": "real",
    "N": "count",
    "INDEX": "count",
    "A,B,...": "list",
}
_PARSERS: dict[str, Any] = {"real": float, "count": int, "switch": "true".__eq__}
DECLARATIONS = _engine.declarations()
_DECLARED: list[str] = []  # The commands that have a function.


@dataclass(frozen=True)
class Keyword:
    flag: str
    kind: str
    help: str
    default: float | str | None = None
    choices: tuple[str, ...] = ()
    repeatable: bool = False
    unit: str = ""


@functools.cache
def keywords_of(command: str) -> dict[str, Keyword]:
    """By their names in Python, where the flag --from is from_."""
    found: dict[str, Keyword] = {}
    for flag, placeholder, about, repeatable, usual, unit in DECLARATIONS[command]:
        name = flag + ("_" if keyword.iskeyword(flag) else "")
        kind = _KIND_OF_PLACEHOLDER.get(placeholder, "text")
        choices = (
            tuple(placeholder.split("|")) if "|" in placeholder and "X" not in placeholder else ()
        )
        if choices:
            kind = "choice"
        elif name in ("per_path", "holdings"):
            kind = name
        elif kind == "data" and name in _NEVER_DATA:
            kind = "path"
        elif kind == "data" and name in found:
            kind = "matrix"  # It is a setting's numbers too.
        elif kind == "list" and repeatable:
            kind = "text"
        default = _PARSERS.get(kind, str)(usual) if usual else None
        if placeholder == "DIR":
            found[name] = Keyword(flag, "path", about)
        elif name not in _LEFT_OUT and (command, name) != ("backtest", "policy"):
            unit = "s" if placeholder == "SECONDS" else unit
            found[name] = Keyword(flag, kind, about, default, choices, repeatable, unit)
    found["progress"] = Keyword(
        "progress",
        "progress",
        "True or False to show or hide the bar, or a function of the paths done and their total",
    )
    return found


def reason_for_lack(name: str) -> str:
    """Where a keyword that some function lacks belongs; empty if no command has it."""
    if name in _COMMAND_LINE_ONLY:
        return ": that is for the command line"
    owners = [function for function in _DECLARED if name in keywords_of(function)]
    # The functions that run several studies have a study's keywords only for its sake.
    owners = [study for study in _engine.study_examples() if study in owners] or owners
    if not owners:
        return ""
    return ": that is for " + " and ".join(filter(None, [", ".join(owners[:-1]), owners[-1]]))


def declared(function: Function) -> Function:
    """Spells out the function's **options in its signature and its docstring."""
    _DECLARED.append(function.__name__)
    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Keyword Args:"]
    for name, about in keywords_of(function.__name__).items():
        if name in signature.parameters:
            continue
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=about.default)
        )
        choices = f". One of {', '.join(about.choices)}" if about.choices else ""
        lines += textwrap.wrap(
            f"{name}: {about.help}{choices}.", 96, initial_indent=" " * 4, subsequent_indent=" " * 8
        )
    lines += ["", "Raises:", "    ValueError: The input cannot be used; the message says why."]
    function.__doc__ = "\n".join(lines)
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    return function
