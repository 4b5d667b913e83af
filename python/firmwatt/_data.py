"""Arrays and pandas objects, as the columns that the engine reads in place."""

import enum
import os
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# A float holds every whole number up to this one. A seed may be larger.
LARGEST_EXACT = 2**53
_SECONDS_PER_DAY = 86_400
_PLANT_LISTS = {
    "name": "plant_names",
    "p0": "plant_p0",
    "mu": "plant_mu",
    "sigma": "plant_sigma",
    "role": "plant_roles",
}

# In the order of FrameColumn::Kind in io/table/frame.hpp.
_Kind = enum.IntEnum("_Kind", "TEXT NUMBER DATE DATE_AND_TIME", start=0)


class Column(NamedTuple):
    """The engine's FrameColumn. Its arrays are contiguous."""

    title: str
    kind: int = _Kind.NUMBER
    numbers: NDArray[np.float64] = np.empty(0)
    offsets: NDArray[np.float64] = np.empty(0)
    texts: Sequence[str] = ()


def is_pandas(value: object) -> bool:
    return hasattr(value, "to_csv")


def _title(column: object) -> str:
    # A title that is a number would read as data.
    return column if isinstance(column, str) else f"unit {column}"


def _seconds(times: Any) -> NDArray[np.float64]:
    """Since 1970. Whole seconds are split off, as a float cannot hold so many nanoseconds."""
    exact, second = times.to_numpy(), np.timedelta64(1, "s")
    whole = exact.astype("datetime64[s]")
    return np.asarray((whole - np.datetime64(0, "s")) / second + (exact - whole) / second)


def _column(title: str, values: Any) -> Column:
    """`values` is a pandas series or index."""
    if values.dtype.kind == "M":
        times = getattr(values, "dt", values)
        clock = _seconds(times.tz_localize(None))
        if times.tz is not None:
            offsets = np.round(clock - _seconds(times.tz_convert(None)))
            return Column(title, _Kind.DATE_AND_TIME, clock, offsets)
        has_clock = np.any(clock % _SECONDS_PER_DAY > 0)
        return Column(title, _Kind.DATE_AND_TIME if has_clock else _Kind.DATE, clock)
    if values.dtype.kind in "iuf":
        numbers = np.ascontiguousarray(values.to_numpy(float, na_value=np.nan))
        if values.dtype.kind == "f" or not np.any(abs(numbers) >= LARGEST_EXACT):
            return Column(title, numbers=numbers)
    texts = ["" if gap else str(cell) for cell, gap in zip(values, values.isna(), strict=True)]
    return Column(title, _Kind.TEXT, texts=texts)


def _index_columns(index: Any) -> list[Column]:
    """An index of times or names, or one with a title, comes before the other columns."""
    if index.nlevels > 1:
        return [c for i in range(index.nlevels) for c in _index_columns(index.get_level_values(i))]
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    kind = index.dtype.kind
    if kind == "m":
        return [_column("time (s)", index.total_seconds())]
    if index.name is not None:
        return [_column(str(index.name), index)]
    return [] if kind in "iuf" else [_column("time" if kind == "M" else "name", index)]


def _refuse_dropped_rows(name: str, data: Any) -> None:
    """With no times to show it, the readings on both sides of a dropped row would be neighbours."""
    index = data.index
    timeless = all(kind.kind in "iuf" for kind in ([data.dtype] if data.ndim == 1 else data.dtypes))
    if (
        timeless
        and index.name is None
        and index.dtype.kind in "iu"
        and len(set(np.diff(index))) > 1
    ):
        raise ValueError(
            f"{name}: its index skips rows and holds no times; give it times, or keep gaps as NaN"
        )


def _numbers(name: str, data: Any) -> Any:
    try:
        return np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name}: {error!s:.200}; give a file, a pandas object or an array of numbers"
        ) from None


def columns_of(name: str, data: Any) -> list[Column]:
    """`name` is the keyword, for messages."""
    data = data if is_pandas(data) else _numbers(name, data)
    if data.ndim not in (1, 2) or data.size == 0:
        raise ValueError(
            f"{name}: an array of shape {data.shape} cannot be used; give a file, a pandas "
            "object, or an array with a row for each time"
        )
    if not is_pandas(data):
        titled = [("generation", data)] if data.ndim == 1 else list(enumerate(data.T))
        return [Column(_title(key), numbers=np.ascontiguousarray(row)) for key, row in titled]
    if name in ("data", "series", "load"):
        _refuse_dropped_rows(name, data)
    if data.ndim == 1:
        data = data.to_frame("generation" if data.name is None else data.name)
    return _index_columns(data.index) + [_column(_title(key), cells) for key, cells in data.items()]


def with_every_column(options: dict[str, Any]) -> dict[str, Any]:
    """Each column of numbers in a frame or an array of series is a unit, unless some are named."""
    series: Any = options.get("series")
    if getattr(series, "ndim", 0) != 2 or options.get("columns") is not None:
        return options
    titles = series.select_dtypes("number") if is_pandas(series) else range(series.shape[1])
    return options | {"columns": [_title(title) for title in titles]}


def in_order_of_names(options: dict[str, Any]) -> dict[str, Any]:
    """Lists that label their items name the units, and are matched by name and not by place."""
    labelled = {
        name: dict(value.items())
        for name in ("means", "variances", "weights")
        if hasattr(value := options.get(name, ()), "items")
        and all(isinstance(label, str) for label, _ in value.items())
    }
    if not labelled:
        return options
    given = options.get("names")
    if given is None and "means" not in labelled:
        raise ValueError(f"{min(labelled)}: its labels match no units; give names, or label means")
    names = list(labelled["means"] if given is None else given)
    for name, items in labelled.items():
        if len(options[name]) != len(names) or set(items) != set(names):
            found, wanted = reprlib.repr(list(items)), reprlib.repr(names)
            odd = min(set(items) ^ set(names), key=str, default=None)
            hint = "" if odd is None else f"; only one of the two has {reprlib.repr(odd)}"
            raise ValueError(f"{name}: the labels {found} must be {wanted}, each once{hint}")
    ordered = {name: [items[unit] for unit in names] for name, items in labelled.items()}
    return options | ordered | {"names": names}


def with_plant_lists(options: dict[str, Any]) -> dict[str, Any]:
    """Plants may be dictionaries, one for each or one of lists, and correlations a bare matrix."""
    options = dict(options)
    plants: Any = options.get("plants")
    if isinstance(plants, Mapping | Sequence) and not isinstance(plants, str):
        del options["plants"]
        for key, flag in _PLANT_LISTS.items():
            if isinstance(plants, Mapping):
                values = plants.get(key)
            elif all(hasattr(plant, "keys") for plant in plants):
                usual = "both" if key == "role" else None
                values = [dict(plant).get(key, usual) for plant in plants]
            else:
                raise ValueError("plants: give a file, a frame, or a dictionary for each plant")
            if values is not None and all(value is not None for value in np.atleast_1d(values)):
                options[flag] = values
            elif key not in ("name", "role"):
                raise ValueError(f"plants: a plant has no {key!r}; give each a p0, mu and sigma")
    matrix: Any = options.get("correlations")
    if matrix is not None and not isinstance(matrix, str | os.PathLike) and not has_titles(matrix):
        options["plant_correlations"] = square_items("correlations", options.pop("correlations"))
    return options


def has_titles(matrix: Any) -> bool:
    return is_pandas(matrix) and all(isinstance(title, str) for title in matrix)


def square_items(name: str, matrix: Any) -> NDArray[np.float64]:
    values = _numbers(name, matrix)
    if values.ndim != 1 and values.shape != values.shape[:1] * 2:
        raise ValueError(f"{name}: shape {values.shape} cannot be used; give a square matrix")
    return np.ascontiguousarray(values.ravel())
