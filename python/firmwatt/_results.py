"""A command's JSON, read by attribute."""

import copy
import html
import json
import math
import numbers
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _drawing, _engine, _plots, _tables

# A fragment for a notebook, a whole page, and the page's plots.
Pages = Sequence[Any]
Value = TypeVar("Value")
Row_co = TypeVar("Row_co", covariant=True)

_MOST_ITEMS_SHOWN = 12
_WIDEST_SHOWN = 100


def _wrap(value: Any) -> Any:
    if isinstance(value, dict):
        return Estimate(value) if _tables.is_estimate(value) else Record(value)
    if not isinstance(value, list):
        return value
    if value and all(type(item) in (int, float) for item in value):
        return np.array(value)
    if all(isinstance(item, dict) for item in value):
        return Table(value)
    return [_wrap(item) for item in value]


class Record(Mapping[str, Any]):
    """Figures by name: `record.mean` or `record["mean"]`. Lists of numbers are NumPy arrays."""

    def __init__(self, members: dict[str, Any]) -> None:
        self._members = members

    def __getitem__(self, name: str) -> Any:
        return _wrap(self._members[name])

    # A type checker that saw this would accept any name. It finds the real ones in the stubs.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in self._members:
                hint = _engine.suggestion(name, list(self._members)) if self._members else ""
                raise AttributeError(f"there is no figure {name}{hint}")
            return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._members]

    def __eq__(self, other: object) -> bool:
        return self._members == (other._members if isinstance(other, Record) else other)

    def __repr__(self) -> str:
        figures = _tables.figures(self._members, _MOST_ITEMS_SHOWN)
        rows = [(name, _shown(value)) for name, value in figures.items()]
        width = max((len(name) for name, _ in rows), default=0)
        return "\n".join(f"{name:{width}}  {text}" for name, text in rows)

    def to_dict(self) -> dict[str, Any]:
        """A copy in plain dictionaries and lists."""
        return copy.deepcopy(self._members)


if TYPE_CHECKING:

    class OpenRecord(Record):
        """A record whose names depend on the call, such as its parameters."""

        def __getattr__(self, name: str) -> Any: ...
else:
    OpenRecord = Record


def _on_values(
    operation: Callable[[float, Any], Value], reflected: bool = False
) -> Callable[["Estimate", SupportsFloat], Value]:
    """A method that applies the operation to an estimate's value and another number."""

    def method(estimate: "Estimate", other: Any) -> Value:
        operands = float(estimate), float(other) if isinstance(other, Estimate) else other
        return operation(*(operands[::-1] if reflected else operands))

    return method


class Estimate(Record):
    """A simulated figure. A part is None where the sample cannot define it.

    It formats, compares and calculates as its value does, and arithmetic gives a plain float. Two
    estimates are equal only if all their parts are.
    """

    value: float
    std_error: float

    def __getitem__(self, name: str) -> Any:
        is_interval = name in ("ci95", "total_ci95")
        return tuple(self._members[name]) if is_interval else super().__getitem__(name)

    @property
    def ci95(self) -> tuple[float, float]:
        """The ends of the 95% interval."""
        low, high = self["ci95"]
        return low, high

    @property
    def total_ci95(self) -> tuple[float, float] | None:
        """On a fitted model, the 95% interval that allows for its record as well as the paths."""
        if "total_ci95" not in self._members:
            return None
        low, high = self["total_ci95"]
        return low, high

    @property
    def exact(self) -> float | None:
        """The closed form, where one exists."""
        return self._members.get("exact")

    @property
    def reliable(self) -> bool:
        """False if the interval should not be trusted. One of the result's warnings says why."""
        return bool(self._members.get("reliable", True))

    def __float__(self) -> float:
        value = self["value"]
        return math.nan if value is None else float(value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        # Without this, NumPy would take an estimate for the list of its keys.
        return np.array(float(self), dtype)

    def __int__(self) -> int:
        return int(float(self))

    def __abs__(self) -> float:
        return abs(float(self))

    def __neg__(self) -> float:
        return -float(self)

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else repr(self)

    def __eq__(self, other: object) -> bool:
        return float(self) == other if isinstance(other, numbers.Real) else super().__eq__(other)

    __lt__ = _on_values(operator.lt)
    __le__ = _on_values(operator.le)
    __gt__ = _on_values(operator.gt)
    __ge__ = _on_values(operator.ge)
    __add__ = _on_values(operator.add)
    __radd__ = _on_values(operator.add, reflected=True)
    __sub__ = _on_values(operator.sub)
    __rsub__ = _on_values(operator.sub, reflected=True)
    __mul__ = _on_values(operator.mul)
    __rmul__ = _on_values(operator.mul, reflected=True)
    __truediv__ = _on_values(operator.truediv)
    __rtruediv__ = _on_values(operator.truediv, reflected=True)
    __pow__ = _on_values(operator.pow)
    __rpow__ = _on_values(operator.pow, reflected=True)

    def __repr__(self) -> str:
        return self._text() + ("" if self.reliable else " (unreliable)")

    def _text(self) -> str:
        value, error, (low, high) = self["value"], self["std_error"], self["ci95"]
        if value is None:
            return "undefined" if self.exact is None else f"{self.exact:.6g} (closed form)"
        if (low is None) != (high is None):
            return f"at least {low:.6g}" if high is None else f"at most {high:.6g}"
        least, most = self.total_ci95 or (None, None)
        if least is not None and most is not None and least < most:
            parts = (_engine.rounded_to_error(x, (most - least) / 4) for x in (value, least, most))
            return "{} ({} to {})".format(*parts)
        if not error or _engine.is_rounding_noise(value, error):
            return f"{value:.6g}"
        return " ± ".join(_engine.rounded_to_error(number, error) for number in (value, error))


class Table(Sequence[Row_co]):
    """A list of records, such as a sweep's cases."""

    def __init__(self, rows: list[dict[str, Any]]) -> None:
        self._rows = rows

    @overload
    def __getitem__(self, index: int) -> Row_co: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[Row_co]": ...
    def __getitem__(self, index: Any) -> Any:
        return _wrap(self._rows[index])

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        return self._rows == (other._rows if isinstance(other, Table) else other)

    def __repr__(self) -> str:
        return f"<table of {len(self)} rows>"

    def to_pandas(self) -> Any:
        """A frame with a row for each record."""
        return _tables.rows_frame(self._rows)


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    text = " ".join(str(_wrap(value)).split())
    return text if len(text) <= _WIDEST_SHOWN else text[: _WIDEST_SHOWN - 1] + "…"


class Result(Record):
    """What a command found. Its attributes are the keys under "results" in the command's JSON.

    Two results are equal if those figures are. In a notebook it shows as a table with plots.
    """

    def __init__(
        self, document: dict[str, Any], warnings: list[str], draw: Callable[[], Pages | None]
    ) -> None:
        super().__init__(document["results"])
        self._document = document
        self._draw: Callable[[], Pages | None] | None = draw
        self._html: Pages | None = None
        self.study: str = document["study"]
        self.parameters = OpenRecord(document["parameters"])
        self.run = OpenRecord(document["run"])
        self.target = OpenRecord(document["target"]) if "target" in document else None
        self.warnings = warnings
        # An array for each figure of a path, if the call asked for them with per_path=True.
        self.per_path: dict[str, NDArray[np.float64]] = {}

    def _pages(self) -> Pages | None:
        # Drawn when first wanted, since a plot takes longer than a small study.
        if draw := self._draw:
            self._html, self._draw = draw(), None
        return self._html

    def __getstate__(self) -> dict[str, Any]:
        self._pages()
        return vars(self)

    def __repr__(self) -> str:
        return f"firmwatt {self.study}\n{super().__repr__()}"

    def _repr_html_(self) -> str:
        pages = self._pages()
        return str(pages[0]) if pages else f"<pre>{html.escape(repr(self))}</pre>"

    def to_html(self) -> str:
        """The self-contained page that the command's --report writes."""
        pages = self._pages()
        if pages is None:
            raise ValueError("this result has no report; use to_pandas()")
        return str(pages[1])

    def plot(self, figure: str | int | None = None, *, x: str | None = None, ax: Any = None) -> Any:
        """Draws a figure with its 95% intervals, and returns the Matplotlib axes.

        `figure` is a name as in `to_pandas()`, or of a list such as "error_quantiles". For a single
        run it may also be the place or the title of a plot in the report. In a sweep or a search,
        `x` is the parameter along the axis. `ax` is drawn on, in place of new axes.
        """
        # A result that release 0.2.0 pickled has no plots.
        panel = _plots.panel_of(self._document, figure, x, lambda: (self._pages() or ())[2:])
        return _drawing.draw(panel, ax)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the command's whole JSON document."""
        return copy.deepcopy(self._document)

    def to_json(self) -> str:
        """The same as text. Saved to a file, it repeats the run as a `config`."""
        return json.dumps(self._document, indent=2) + "\n"

    def to_pandas(self) -> Any:
        """A frame with a row for each case, trial, check, claim, window, step or figure."""
        if self.study == "optimize":
            return _tables.trials_frame(self._members["tried"])
        if self.study in ("sweep", "compare"):
            return _tables.sweep_frame(self._document)
        for name in ("checks", "claims", "windows", "trace"):
            if isinstance(self._members.get(name), list):
                return _tables.rows_frame(self._members[name])
        return _tables.figures_frame(self._members)


class Validation(Result):
    """The result of `validate`."""

    @property
    def passed(self) -> bool:
        """Whether there were checks, and all of them passed."""
        return len(self["checks"]) > 0 and all(check.passed for check in self["checks"])
