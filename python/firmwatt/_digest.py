"""Tells a caller's functions apart, so that a checkpoint is resumed only by the one that began it."""

import dis
import functools
import hashlib
import numbers
import types
from collections.abc import Iterator
from typing import Any

import numpy as np


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    for instruction in dis.get_instructions(code):
        yield instruction
        if isinstance(instruction.argval, types.CodeType):
            yield from _instructions(instruction.argval)


def _function_parts(function: types.FunctionType, owner: Any = None) -> Iterator[Any]:
    """Its code, and the values that it reads from outside. Those that it sets are its state."""
    code = function.__code__
    steps = list(_instructions(code))
    yield tuple((step.opname, step.argval) for step in steps)
    yield function.__defaults__, function.__kwdefaults__
    outer = dict(function.__globals__)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        if cell != types.CellType():
            outer[name] = cell.cell_contents
    scopes = {"GLOBAL": outer, "DEREF": outer, "ATTR": getattr(owner, "__dict__", {})}
    written = {(step.opname, step.argval) for step in steps if step.opname.startswith("STORE_")}
    for step in steps:
        verb, _, scope = step.opname.partition("_")
        if verb == "LOAD" and scope in scopes and (f"STORE_{scope}", step.argval) not in written:
            value = scopes[scope].get(step.argval)
            # A library's functions are known by their names.
            if getattr(value, "__module__", function.__module__) == function.__module__:
                yield value


def _texts(value: Any, seen: set[int]) -> Iterator[str]:
    """Lists and arrays are left out, as they may be buffers. What they do shows in the figures."""
    if value is None or isinstance(value, numbers.Number | str | bytes):
        yield repr(value)
        return
    if isinstance(value, frozenset):
        yield from sorted(map(repr, value))
        return
    parts: Any = ()
    if isinstance(value, tuple):
        parts = value
    elif id(value) not in seen:
        seen.add(id(value))
        if isinstance(value, dict):
            parts = value.items()
        elif isinstance(value, functools.partial):
            parts = value.func, value.args, tuple(value.keywords.items())
        elif isinstance(value, types.FunctionType):
            parts = _function_parts(value)
        elif isinstance(getattr(value, "__func__", None), types.FunctionType):
            parts = _function_parts(value.__func__, value.__self__)
        elif callable(value) and not isinstance(value, type):
            # Numba keeps the function that it compiled.
            inner = getattr(value, "__wrapped__", value.__call__)
            parts = (inner,) if isinstance(inner, types.FunctionType | types.MethodType) else ()
    for part in parts:
        yield from _texts(part, seen)


def digest_of(function: Any, arguments: dict[str, Any], figures: list[Any]) -> str:
    """From its code, the constants that it uses, and its `figures` on some paths."""
    digest = hashlib.sha256(repr(list(_texts((function, arguments), set()))).encode())
    for row in figures:
        # Another machine may round the last bits differently.
        fraction, exponent = np.frexp(np.asarray(row, float))
        digest.update(fraction.astype(np.float32).tobytes() + exponent.tobytes())
    return digest.hexdigest()[:16]
