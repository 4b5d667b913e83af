"""From the keywords of a call to the typed arguments of its command."""

import numbers
import os
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from . import _engine
from ._data import columns_of, has_titles, is_path, sources_of, square_items
from ._frames import LARGEST_EXACT, Column, is_number, title_of
from ._keywords import Keyword, keywords_of, reason_for_lack
from ._scalars import seconds_of

# In place of a file's name, this asks the engine to keep each path's figures for the caller.
_IN_MEMORY = "<memory>"


class UnknownKeywordError(TypeError, ValueError):
    """Python calls this a TypeError, and all other bad input is a ValueError."""


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not is_path(value) and getattr(value, "ndim", 1) > 0


def _refuse_several(name: str, value: object) -> None:
    if _is_many(value) and isinstance(value, Sized) and len(value) > 1:
        raise ValueError(
            f"{name}: {len(value)} values cannot be used; give one, which holds for the whole "
            "run, or try several with sweep(vary=...)"
        )


def as_text(value: Any, separator: str = ",") -> str:
    """As it is typed after a flag: commas part a list's values, and slashes those of a value."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if (seconds := seconds_of(value)) is not None:
        return f"{seconds}s"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Mapping):
        return ",".join(f"{key}={as_text(item, '/')}" for key, item in value.items())
    if _is_many(value):
        return separator.join(as_text(item, "/") for item in value)
    return os.fsdecode(value) if is_path(value) else str(value)


def _typed(kind: str, value: Any) -> Any:
    """A count or a real number as such. Anything else is text, for the engine to read or refuse."""
    if kind == "count" and isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value) if 0 <= int(value) < 2**64 else as_text(value)
    if kind not in ("count", "real") or not is_number(value):
        return as_text(value)
    is_count = kind == "count" and 0 <= value < LARGEST_EXACT and value == int(value)
    return int(value) if is_count else np.array([value], float)


def _typed_list(values: Any) -> Any:
    if type(values) is np.ndarray and values.dtype == float and values.ndim == 1:
        return np.ascontiguousarray(values)
    items = list(values)
    return np.array(items, float) if all(map(is_number, items)) else list(map(as_text, items))


class Arguments:
    """A command's arguments. Data in memory goes by a name such as <data>, in place of a path."""

    def __init__(self, command: str) -> None:
        self._command = command
        self._keywords = keywords_of(command)
        # The format is never written, but it decides the limits and the warnings.
        self._flags: dict[str, Any] = {"format": "npy" if command == "paths" else "json"}
        self._repeated: dict[str, list[str]] = {}
        self._frames: dict[str, list[Column]] = {}
        self._columns: dict[str, Any] = {}
        self.words: list[str] = []

    def source(self, name: str, data: Any) -> str:
        """The path of a file, or the name under which the data is lent to the engine."""
        if is_path(data):
            return as_text(data)
        label = f"<{name}>"
        if label in self._frames:
            label = f"<{name} {len(self._frames) + 1}>"
        self._frames[label] = columns_of(name, data)
        return label

    def add(self, name: str, value: Any) -> None:
        about = self._keywords.get(name)
        if about is None:
            hint = reason_for_lack(name) or _engine.suggestion(name, list(self._keywords))
            raise UnknownKeywordError(f"{self._command} has no parameter {name:.60}{hint}")
        if value is None:
            return
        if name.rpartition("_")[2] in ("column", "columns"):
            self._columns[name] = value
        elif about.repeatable:
            self._repeated[about.flag] = self._each(about, value)
        elif about.kind == "list" and _is_many(value):
            self._flags[about.flag] = _typed_list(value)
        elif about.kind == "matrix" and not is_path(value) and not has_titles(value):
            self._flags[about.flag] = square_items(name, value)
        elif about.kind == "per_path" and not is_path(value):
            if value:
                self._flags[about.flag] = _IN_MEMORY
        elif about.kind in ("data", "matrix", "holdings"):
            self._flags[about.flag] = self.source(name, value)
        elif about.kind in ("path", "per_path"):
            self._flags[about.flag] = os.fsdecode(value)
        elif about.choices == ("yes", "no") and isinstance(value, bool):
            self._flags[about.flag] = "yes" if value else "no"
        else:
            if about.kind in ("real", "count", "choice", "switch"):
                _refuse_several(name, value)
            self._flags[about.flag] = _typed(about.kind, value)

    def _each(self, about: Keyword, value: Any) -> list[str]:
        if about.kind == "data":
            return [self.source(about.flag, item) for item in sources_of(value)]
        if about.flag in ("vary", "where", "load_where", "uncertain") and isinstance(
            value, Mapping
        ):
            separator = ":" if self._command == "optimize" else ","
            return [f"{key}={as_text(values, separator)}" for key, values in value.items()]
        several = _is_many(value) and not isinstance(value, Mapping)
        return [as_text(item) for item in (value if several else [value])]

    def _name_columns(self, name: str, value: Any) -> None:
        """A frame's column goes by its label, which may be a number or hold a comma."""
        titles = {column.title for frame in self._frames.values() for column in frame}
        is_one = not _is_many(value) or title_of(value) in titles
        texts = []
        for label in [value] if is_one else value:
            text = title_of(label) if title_of(label) in titles else as_text(label)
            is_whole = name == "columns" and "," in text and text in titles
            texts.append(f'"{text}"' if is_whole else text)
        about = self._keywords[name]
        if about.repeatable:
            self._repeated[about.flag] = texts
        else:
            self._flags[about.flag] = ",".join(texts)

    def call(self, code: Any) -> _engine.Call:
        """`code` is the call's OwnCode."""
        for name, value in self._columns.items():
            self._name_columns(name, value)
        return _engine.Call(
            self._command, self.words, self._flags, self._repeated, self._frames, code
        )
