"""Arrays and frames, as the tables and series that the engine reads in place."""

import os
import re
from typing import Any

import numpy as np

from ._frames import (
    Array,
    Column,
    Kind,
    cells_by_label,
    column_of,
    index_columns,
    is_frame,
    is_pandas,
    native,
    title_of,
)

_TIME_WORDS = re.compile(r"(?<![a-z])(time|date|year|month|day|hour|minute|second|epoch|stamp)")


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def numbers_of(name: str, data: Any) -> Array:
    try:
        return np.asarray(np.ma.filled(np.ma.asarray(data, dtype=float), np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name}: {error!s:.200}; give a file, a frame or an array of numbers"
        ) from None


def _refuse_dropped_rows(name: str, index: Any, columns: list[Column]) -> None:
    """With no times to show it, the readings on both sides of a dropped row would be neighbours."""
    counts_rows = index.name is None and index.dtype.kind in "iu"
    if counts_rows and _are_timeless(columns) and len(set(np.diff(index))) > 1:
        raise ValueError(
            f"{name}: its index skips rows and holds no times; give it times, or keep gaps as NaN"
        )


def _are_timeless(columns: list[Column]) -> bool:
    return all(c.kind == Kind.NUMBER and not _TIME_WORDS.search(c.title.lower()) for c in columns)


def columns_of(name: str, data: Any) -> list[Column]:
    """`name` is the keyword, for messages."""
    if not is_frame(data):
        data = numbers_of(name, data)
        if data.ndim not in (1, 2) or data.size == 0:
            raise ValueError(
                f"{name}: an array of shape {data.shape} cannot be used; give a file, a frame, or "
                "an array with a row for each time"
            )
        titled = [("generation", data)] if data.ndim == 1 else list(enumerate(data.T))
        return [column_of(title_of(label), row) for label, row in titled]
    data = native(data)
    columns = [column_of(title_of(label), cells) for label, cells in cells_by_label(data)]
    lengths = {max(len(column.numbers), len(column.texts)) for column in columns}
    if len(lengths) != 1 or 0 in lengths:
        raise ValueError(
            f"{name}: columns with {sorted(lengths) or 'no'} rows cannot be used; give each the "
            "same rows, and at least one"
        )
    if not is_pandas(data):
        return columns
    if name in ("data", "series", "load"):
        _refuse_dropped_rows(name, data.index, columns)
    return index_columns(data.index) + columns


def sources_of(value: Any) -> list[Any]:
    """A keyword that can be repeated may hold a list of files and frames."""
    several = isinstance(value, list | tuple) and all(is_path(v) or is_frame(v) for v in value)
    return list(value) if several else [value]


def _timeless_rows(name: str, data: Any) -> Any:
    """The index of a series that has no times, or else a range of its rows. None if it has times."""
    if is_path(data):
        return None
    if is_pandas(data) and data.index.dtype.kind in "iuf":
        columns = [column_of(title_of(label), cells) for label, cells in cells_by_label(data)]
        return data.index if _are_timeless(columns + index_columns(data.index)) else None
    columns = columns_of(name, data)
    return range(len(columns[0].numbers)) if _are_timeless(columns) else None


def _common_rows(names: str, indexes: list[Any]) -> Any:
    """Those from the last start to the first end, at the indexes' own spacing."""
    if all(index.dtype.kind in "iu" and index.is_unique for index in indexes):
        labels = [np.sort(np.asarray(index, np.int64)) for index in indexes]
        strides = {int(np.gcd.reduce(np.diff(own))) for own in labels}
        first, last = max(own[0] for own in labels), min(own[-1] for own in labels)
        stride = strides.pop()
        are_even = not strides and stride and all((own[0] - first) % stride == 0 for own in labels)
        if are_even and first < last:
            return range(first, last + 1, stride)
    raise ValueError(f"{names}: their indexes cannot be matched; give them one index, or times")


def aligned(options: dict[str, Any]) -> dict[str, Any]:
    """The engine pairs series without times by row, so here they are given the same rows."""
    given = {
        name: sources_of(options[name]) if name == "series" else [options[name]]
        for name in ("data", "series", "load")
        if options.get(name) is not None
    }
    if sum(map(len, given.values())) < 2 or options.get("time_column") not in (None, "none"):
        return options
    rows = [_timeless_rows(name, data) for name, sources in given.items() for data in sources]
    if any(own is None for own in rows):
        return options
    names = " and ".join(given)
    indexes = [own for own in rows if not isinstance(own, range)]
    if options.get("load_step") not in (None, options.get("step")):
        if any(len(index) and index[0] != 0 for index in indexes):
            raise ValueError(f"{names}: with two steps, indexes cannot be matched; give them times")
        return options
    are_alike = all(index.equals(indexes[0]) for index in indexes)
    if len(indexes) < len(rows) and not (are_alike and len(set(map(len, rows))) == 1):
        raise ValueError(
            f"{names}: series of {' and '.join(str(len(own)) for own in rows)} rows, with no "
            "times and no common index, cannot be paired; give them the same rows, or times"
        )
    if are_alike:
        return options
    common = _common_rows(names, indexes)
    cut = {name: [data.reindex(common) for data in sources] for name, sources in given.items()}
    return options | {name: own if len(own) > 1 else own[0] for name, own in cut.items()}


def square_items(name: str, matrix: Any) -> Array:
    values = numbers_of(name, matrix)
    if values.ndim != 1 and values.shape != values.shape[:1] * 2:
        raise ValueError(f"{name}: shape {values.shape} cannot be used; give a square matrix")
    return np.ascontiguousarray(values.ravel())


def has_titles(matrix: Any) -> bool:
    """Whether the engine is to match its columns by name. polars numbers those that have none."""
    if not is_frame(matrix):
        return False
    titles = [label for label, _ in cells_by_label(native(matrix))]
    is_numbered = titles == [f"column_{place}" for place in range(len(titles))]
    return all(isinstance(title, str) for title in titles) and not is_numbered
