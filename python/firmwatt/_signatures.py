"""The further arguments of a caller's function, beyond the arrays that the engine gives it.

One that is named as a parameter of the study, and has no default, is *read*: it gets the case's
value of that parameter. One of any other name is the function's *own* parameter.
"""

import inspect
import numbers
from collections.abc import Callable, Collection, Mapping
from typing import Any

_BY_KEYWORD = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


class Signature:
    def __init__(
        self,
        function: Callable[..., Any],
        arrays: int,
        keywords: Collection[str],
        options: Mapping[str, Any],
    ) -> None:
        """`keywords` are the study's, and `options` may give values to own parameters."""
        try:
            further = list(inspect.signature(function).parameters.values())[arrays:]
        except (TypeError, ValueError):
            further = []  # Compiled code may not say.
        further = [one for one in further if one.kind in _BY_KEYWORD]
        self.own = {one.name: one for one in further if one.name not in keywords}
        named = [one for one in further if one.name in keywords]
        self.read = [one.name for one in named if one.default is one.empty]
        # These are named as the study's too, but keep their defaults.
        self.fixed = {one.name: one.default for one in named if one.default is not one.empty}
        self.given = {name: options[name] for name in self.own if name in options}

    def is_whole(self, name: str) -> bool:
        return self.own[name].annotation in (int, "int")

    def arguments(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords of a call, from a case's values."""
        found = self.given | {name: values[name] for name in self.read if name in values}
        for name, about in self.own.items():
            usual = self.given.get(name, about.default)
            if name not in values or (is_real(usual) and values[name] == usual):
                continue
            is_whole = float(values[name]).is_integer()
            if self.is_whole(name) and not is_whole:
                raise ValueError(f"{name}: {values[name]} cannot be used; give a whole number")
            wants_whole = self.is_whole(name) or isinstance(about.default, int)
            found[name] = int(values[name]) if is_whole and wants_whole else values[name]
        needed = self.read + [name for name, one in self.own.items() if one.default is one.empty]
        for name in needed:
            if name not in found:
                raise ValueError(
                    f"the function's argument {name} has no value; give it a default, or give "
                    f"{name}=... as a keyword or in vary"
                )
        return found
