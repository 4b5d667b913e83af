"""The single values of NumPy and pandas, as Python's own, and durations as numbers of hours."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._keywords import Keyword
from ._results import Estimate

_SECONDS_PER_UNIT = {"h": 3600, "s": 1}
_CASE_KEYWORDS = ("vary", "case")


def seconds_of(value: Any) -> float | None:
    """None unless it is a duration, or a fixed frequency of pandas."""
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    try:
        if isinstance(value, np.timedelta64):
            return float(value / np.timedelta64(1, "s"))
        return float(value.nanos / 1e9) if hasattr(type(value), "nanos") else None
    except (TypeError, ValueError):
        raise ValueError(f"{value!r} has no fixed length; give hours, or a timedelta") from None


def _plain(value: Any, unit: str) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if unit in _SECONDS_PER_UNIT:
        if (seconds := seconds_of(value)) is not None:
            return seconds / _SECONDS_PER_UNIT[unit]
        if isinstance(value, list | tuple) or getattr(getattr(value, "dtype", 0), "kind", 0) == "m":
            return [_plain(item, unit) for item in value]
    if isinstance(value, np.datetime64):
        return value.item() if value.dtype == "M8[D]" else value.astype("M8[us]").item()
    if isinstance(value, np.generic) and not isinstance(value, np.timedelta64):
        return value.item()
    return float(value) if isinstance(value, Estimate) else value


def with_plain_values(
    options: Mapping[str, Any], keywords: Mapping[str, Keyword]
) -> dict[str, Any]:
    """Also those in `vary` and in each `case`."""

    def within(item: Any) -> Any:
        return with_plain_values(item, keywords) if isinstance(item, Mapping) else item

    found = {}
    for name, value in options.items():
        if name in _CASE_KEYWORDS:
            is_list = isinstance(value, list | tuple)
            found[name] = list(map(within, value)) if is_list else within(value)
        else:
            found[name] = _plain(value, keywords[name].unit if name in keywords else "")
    return found
