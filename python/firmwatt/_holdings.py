"""A caller's own policy, as the table that the engine reads."""

import copy
import math
import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._data import numbers_of
from ._frames import Array, in_first_order
from ._signatures import Signature

# The parameters holding_hours, holding_powers, holding_units and holding_widths.
Table = dict[str, Array]

# The engine asks for a case's table several times, so the latest are kept.
_MOST_KEPT_VALUES = 1 << 25
_MOST_VALUES = 1 << 20
_MOST_POWERS = 4097
_FEWEST_POWERS = 257
_GREATEST_POWER = 1e30


def _usual_powers(power: Array, most: int) -> Array:
    """Even in the logarithm, well beyond the sample, and finer than a path moves in a step.

    Just before the horizon, a good policy changes over about one such move.
    """
    levels = np.log(np.maximum(power, power.max() * 1e-12))
    reach = max(0.35 * float(np.ptp(levels)), 0.01)
    low, high = levels.min() - reach, levels.max() + reach
    move = float(np.abs(np.diff(levels)).mean())
    wanted = math.ceil(3 * (high - low) / move) if move > 0 else 0
    return np.exp(np.linspace(low, high, min(max(wanted, _FEWEST_POWERS), most)))


def _widened(powers: Array) -> Array:
    """Twice as wide, for weighted paths. They go where no sample does, up to nine deviations out.

    The given powers stay, so that plain paths meet the same holdings.
    """
    ratios = (powers[1] / powers[0]) ** np.arange(1, powers.size // 2 + 1)
    wide = np.concatenate([powers[0] / ratios[::-1], powers, powers[-1] * ratios])
    return np.asarray(wide[(wide >= 1 / _GREATEST_POWER) & (wide <= _GREATEST_POWER)])


def _table(hours: Array, powers: Array, edges: list[Array]) -> Table:
    """From the units held, or else from the low and the high edge of a no-trade band."""
    low, high = edges[0].ravel(), edges[-1].ravel()
    for wrong, cause in (
        (
            ~np.isfinite(low + high),
            "return finite numbers, or choose the powers with holding_powers",
        ),
        (low > high, "give the low edge of the band first"),
    ):
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), powers.size)
            found = " and ".join(f"{edge.ravel()[wrong.argmax()]:.6g}" for edge in edges)
            raise ValueError(
                f"holdings: the policy gives {found} at {hours[row]:.6g} h and "
                f"{powers[column]:.6g} kW; {cause}"
            )
    return {
        "holding_hours": hours,
        "holding_powers": powers,
        "holding_units": (low + high) / 2,
        "holding_widths": (high - low) / 2 if len(edges) == 2 else np.empty(0),
    }


def without_empty(table: Table) -> Table:
    return {name: values for name, values in table.items() if values.size}


def _axis(options: Mapping[str, Any], name: str) -> Array | None:
    return None if options.get(name) is None else np.array(options[name], float).ravel()


class Policy:
    """What python/functions.cpp reads. It asks for the table of each case."""

    def __init__(
        self, function: Callable[..., Any], signature: Signature, options: Mapping[str, Any]
    ) -> None:
        self._function, self._arguments = function, signature.arguments
        # The engine gives a case's value of each name that is read, and the grid needs one more.
        self.signature = copy.copy(signature)
        self.signature.read = [*signature.read, "importance"]
        self._hours = _axis(options, "holding_hours")
        self._powers = _axis(options, "holding_powers")
        # The grid is part of a seeded result, so these counts cannot change.
        self.sampled_paths = 512 if options.get("config") is None else 32
        if self._hours is not None and self._powers is not None:
            self.sampled_paths = 0
        self._kept: dict[tuple[bytes, bytes, str], Table] = {}
        self.tables_made = 0
        self._lock = threading.Lock()

    def table(self, power: Array | None, step: float, values: Mapping[str, Any]) -> Table:
        """`power` holds sample paths, `step` is in hours, and `values` are for the signature."""
        hours, powers = self._hours, self._powers
        if hours is None or powers is None:
            if power is None:
                raise ValueError(
                    "holdings: in a backtest, a function needs holding_hours and holding_powers"
                )
            steps = power.shape[1] - 1
            if hours is None:
                hours = step * np.arange(0, steps, math.ceil(steps * _FEWEST_POWERS / _MOST_VALUES))
            if powers is None:
                powers = _usual_powers(power, min(_MOST_POWERS, max(_MOST_VALUES // hours.size, 2)))
                powers = _widened(powers) if values.get("importance") else powers
        arguments = self._arguments(values)
        varying = [arguments.get(name) for name in values]
        key = hours.tobytes(), powers.tobytes(), repr(varying)
        with self._lock:
            if key not in self._kept:
                while len(self._kept) * hours.size * powers.size > _MOST_KEPT_VALUES:
                    del self._kept[next(iter(self._kept))]
                self._kept[key] = _table(hours, powers, self._edges(hours, powers, arguments))
                self.tables_made += 1
            return self._kept[key]

    def _edges(self, hours: Array, powers: Array, arguments: dict[str, Any]) -> list[Array]:
        times, power = (axis.ravel() for axis in np.meshgrid(hours, powers, indexing="ij"))
        returned = self._function(times, power, **arguments)
        is_pair = isinstance(returned, tuple | list) and len(returned) == 2
        is_band = is_pair and (times.size != 2 or isinstance(returned, tuple))
        is_band = is_band or (not is_pair and np.shape(returned) == (2, times.size))
        given = returned if is_band else [returned]
        edges = [numbers_of("holdings", in_first_order(edge)) for edge in given]
        for edge in edges:
            if edge.shape not in ((), times.shape):
                raise ValueError(
                    f"holdings: for {times.size} times and powers the function returned shape "
                    f"{edge.shape}; return the units held at each, or a band's (low, high)"
                )
        return [np.broadcast_to(edge, times.shape) for edge in edges]

    def only_table(self) -> Table | None:
        """The table, if every case had the same."""
        if self.tables_made != 1:
            return None
        return without_empty(next(iter(self._kept.values())))


def with_array_as_table(options: dict[str, Any]) -> dict[str, Any]:
    """Turns an array given as `holdings`, or a pair of them for a band, into a table's lists."""
    policy: Any = options.get("holdings")
    if not isinstance(policy, np.ndarray | list | tuple):
        return options
    hours, powers = (np.ravel(options.get(f"holding_{x}", ())) for x in ("hours", "powers"))
    units = numbers_of("holdings", policy)
    if units.shape not in ((hours.size, powers.size), (2, hours.size, powers.size)):
        raise ValueError(
            f"holdings: an array of shape {units.shape} needs a row for each of "
            "holding_hours, and a column for each of holding_powers"
        )
    table = _table(hours, powers, list(units) if units.ndim == 3 else [units])
    rest = {name: value for name, value in options.items() if name != "holdings"}
    return rest | without_empty(table)
