"""The frames and series of pandas, polars and Arrow, as the columns that the engine reads.

Each library only hands over its cells. What they mean is decided once, here. No library is
imported unless the caller has given one of its objects.
"""

import datetime
import decimal
import enum
import importlib
import numbers
from collections.abc import Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A float holds every whole number up to this one. A seed may be larger.
LARGEST_EXACT = 2**53
_SECONDS_PER_DAY = 86_400
_SECOND = np.timedelta64(1, "s")

# In the order of FrameColumn::Kind in io/table/frame.hpp.
Kind = enum.IntEnum("Kind", "TEXT NUMBER DATE DATE_AND_TIME", start=0)


class Column(NamedTuple):
    """The engine's FrameColumn. Its arrays are contiguous."""

    title: str
    kind: int = Kind.NUMBER
    numbers: Array = np.empty(0)
    offsets: Array = np.empty(0)
    texts: Sequence[str] = ()


def _library(value: object) -> str:
    known = ("pandas", "polars", "pyarrow")
    modules = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in modules if name in known), "")


def is_pandas(value: object) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "index")


def is_frame(value: object) -> bool:
    """Whether it is a frame or a series of some library, or else has titled columns."""
    has_fields = bool(getattr(getattr(value, "dtype", None), "names", None))
    exports = hasattr(value, "__arrow_c_stream__") or hasattr(value, "to_pandas")
    is_held = _library(value) in ("polars", "pyarrow")
    return is_pandas(value) or is_held or isinstance(value, Mapping) or has_fields or exports


def in_first_order(values: Any) -> Any:
    """A Series that was sorted or grouped still knows which row each value is for."""
    is_series = hasattr(getattr(values, "index", None), "equals")
    is_shuffled = is_series and np.array_equal(np.sort(values.index), np.arange(len(values)))
    return values.sort_index() if is_shuffled else values


def title_of(label: object) -> str:
    # A title that is a number would read as data.
    return label if isinstance(label, str) else f"unit {label}"


def native(frame: Any) -> Any:
    """The frame in a form that `cells_by_label` takes."""
    if _library(frame) == "polars":
        return frame.collect() if hasattr(frame, "collect") else frame
    if _library(frame) == "pyarrow":
        return frame.read_all() if hasattr(frame, "read_all") else frame
    if is_pandas(frame) or isinstance(frame, np.ndarray):
        return frame
    if isinstance(frame, Mapping):
        # Series in a dictionary are matched by their indexes.
        if any(map(is_pandas, frame.values())):
            return importlib.import_module("pandas").DataFrame(dict(frame))
        return frame
    if hasattr(frame, "to_pandas"):
        return frame.to_pandas()
    return importlib.import_module("pyarrow").table(frame)


def cells_by_label(frame: Any) -> list[tuple[Any, Any]]:
    """Each column of a native frame but its index. A series with no name is the generation."""
    if isinstance(frame, Mapping) or (is_pandas(frame) and frame.ndim == 2):
        return list(frame.items())
    if isinstance(frame, np.ndarray):
        return [(name, frame[name]) for name in frame.dtype.names or ()]
    if hasattr(frame, "get_columns"):
        return [(series.name, series) for series in frame.get_columns()]
    if hasattr(frame, "column_names"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    name = getattr(frame, "name", None)
    return [("generation" if name is None or name == "" else name, frame)]


def _seconds(times: NDArray[Any]) -> Array:
    """Since 1970. Whole seconds are split off, as a float cannot hold so many nanoseconds."""
    whole = times.astype("datetime64[s]")
    part = (times.astype(np.result_type(times, whole)) - whole) / _SECOND
    return np.asarray((whole - np.datetime64(0, "s")) / _SECOND + part)


def _times(title: str, local: NDArray[Any], utc: NDArray[Any] | None = None) -> Column:
    clock = _seconds(local)
    if utc is not None:
        return Column(title, Kind.DATE_AND_TIME, clock, np.round(clock - _seconds(utc)))
    has_clock = np.any(clock % _SECONDS_PER_DAY > 0)
    return Column(title, Kind.DATE_AND_TIME if has_clock else Kind.DATE, clock)


def is_number(cell: Any) -> bool:
    """Whether a float holds it as well as a file's reader would."""
    if isinstance(cell, numbers.Integral):
        return not isinstance(cell, bool) and abs(int(cell)) < LARGEST_EXACT
    return isinstance(cell, numbers.Real | decimal.Decimal)


def _of_objects(title: str, cells: list[Any]) -> Column:
    """None or NaN stands for a gap. What is not all numbers or all times is read as text."""
    cells = [None if cell is None or cell != cell else cell for cell in cells]  # noqa: PLR0124
    held = [cell for cell in cells if cell is not None]
    kinds = set(map(type, held))
    if held and all(issubclass(kind, datetime.date) for kind in kinds):
        offsets = [cell.utcoffset() if hasattr(cell, "utcoffset") else None for cell in cells]
        zoned = sum(offset is not None for offset in offsets)
        if zoned == 0:
            return _times(title, np.array(cells, "datetime64[us]"))
        if zoned == len(held):
            local = np.array([c and c.replace(tzinfo=None) for c in cells], "datetime64[us]")
            return _times(title, local, local - np.array(offsets, "timedelta64[us]"))
    elif held and all(issubclass(kind, datetime.timedelta) for kind in kinds):
        return _of_array(title, np.array(cells, "timedelta64[us]"))
    elif all(map(is_number, held)):
        return Column(title, numbers=np.array(cells, float))
    return Column(title, Kind.TEXT, texts=["" if cell is None else str(cell) for cell in cells])


def _of_array(title: str, cells: NDArray[Any]) -> Column:
    if cells.dtype.kind == "M":
        return _times(title, cells)
    if cells.dtype.kind == "m":
        return Column(f"{title} (s)", numbers=np.asarray(cells / _SECOND))
    if cells.dtype.kind in "iuf":
        values = np.ascontiguousarray(np.ma.filled(cells.astype(float, copy=False), np.nan))
        if cells.dtype.kind == "f" or not np.any(abs(values) >= LARGEST_EXACT):
            return Column(title, numbers=values)
    return _of_objects(title, cells.tolist())


def _of_arrow(title: str, cells: Any) -> Column:
    arrow = importlib.import_module("pyarrow")
    if arrow.types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if getattr(cells.type, "tz", None):
        local = importlib.import_module("pyarrow.compute").local_timestamp(cells)
        return _times(title, np.asarray(local), np.asarray(cells))
    # NumPy would round whole numbers to make room for a gap.
    if cells.null_count and arrow.types.is_integer(cells.type):
        return _of_objects(title, cells.to_pylist())
    return _of_array(title, np.asarray(cells))


def _of_polars(title: str, cells: Any) -> Column:
    if getattr(cells.dtype, "time_zone", None):
        return _times(title, cells.dt.replace_time_zone(None).to_numpy(), cells.to_numpy())
    if cells.null_count() and cells.dtype.is_integer():
        return _of_objects(title, cells.to_list())
    return _of_array(title, cells.to_numpy())


def _of_pandas(title: str, cells: Any) -> Column:
    """`cells` is a series or an index."""
    if hasattr(cells.dtype, "pyarrow_dtype"):
        return _of_arrow(title, cells.array.__arrow_array__())
    array = cells.array
    if hasattr(array, "to_timestamp"):
        array = array.to_timestamp()
    if getattr(array, "tz", None) is not None:
        return _times(title, array.tz_localize(None).to_numpy(), array.tz_convert(None).to_numpy())
    if array.dtype.kind in "iufMm" and isinstance(getattr(cells, "dtype", None), np.dtype):
        return _of_array(title, cells.to_numpy())
    if array.dtype.kind == "M":
        return _times(title, array.to_numpy())
    if array.dtype.kind == "f":
        return _of_array(title, array.to_numpy(float, na_value=np.nan))
    gaps = cells.isna()
    return _of_objects(title, [None if g else c for c, g in zip(cells, gaps, strict=True)])


def column_of(title: str, cells: Any) -> Column:
    library = _library(cells) if isinstance(cells, Sized) else ""
    if library == "pyarrow":
        return _of_arrow(title, cells)
    if library == "polars":
        return _of_polars(title, cells)
    if library == "pandas" or is_pandas(cells):
        return _of_pandas(title, cells)
    if isinstance(cells, np.ndarray) and cells.ndim == 1:
        return _of_array(title, cells)
    if isinstance(cells, list | tuple | range):
        return _of_objects(title, list(cells))
    raise ValueError(f"column {title!r:.60} cannot be used; give a list or an array of one axis")


def index_columns(index: Any) -> list[Column]:
    """Those of a pandas index of times or names, or with a title. Other numbers only count rows."""
    if index.nlevels > 1:
        return [c for i in range(index.nlevels) for c in index_columns(index.get_level_values(i))]
    if index.name is None and index.dtype.kind in "iuf":
        return []
    if index.dtype.kind == "m":
        return [column_of("time", index)]
    column = column_of("name" if index.name is None else str(index.name), index)
    is_time = column.kind in (Kind.DATE, Kind.DATE_AND_TIME)
    return [column._replace(title="time") if is_time and index.name is None else column]
