"""The forms that Python has for several plants, as the one table that the engine reads."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ._data import is_path
from ._frames import is_pandas
from ._labels import NAME_TITLES, column_titled, order_of
from ._results import Record, Table
from ._running import ResultWarning

Options = dict[str, Any]


def _of_rows(plants: Iterable[Any]) -> dict[str, list[Any]]:
    """A fit's plants also hold records of how they were fitted, which are passed over."""
    rows = [plant._asdict() if hasattr(plant, "_asdict") else plant for plant in plants]
    if not rows or not all(hasattr(row, "keys") for row in rows):
        raise ValueError("plants: give a file, a frame, or a dictionary for each plant")
    titles = [title for row in rows for title, cell in row.items() if not isinstance(cell, Record)]
    return {title: [row.get(title) for row in rows] for title in dict.fromkeys(titles)}


def _of_columns(plants: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Columns with labels take the order of the first, and a single value holds for all."""
    columns: dict[str, Any] = {
        title: cells if hasattr(cells, "keys") else list(cells)
        for title, cells in plants.items()
        if isinstance(cells, Iterable) and not isinstance(cells, str)
    }
    labelled = {title: cells for title, cells in columns.items() if hasattr(cells, "keys")}
    labels = list(next(iter(labelled.values()), {}).keys())
    for title, cells in labelled.items():
        order_of(f"plants: {title}", list(map(str, cells.keys())), list(map(str, labels)))
        columns[title] = [cells[label] for label in labels]
    if labels != list(range(len(labels))) and column_titled(columns, NAME_TITLES) is None:
        columns["name"] = list(map(str, labels))
    count = max(map(len, columns.values()), default=1)
    return {title: [value] * count for title, value in plants.items()} | columns


def _as_frame(plants: Any) -> Any:
    if is_pandas(plants):
        # An index names the plants, whatever its title.
        is_titled = plants.index.nlevels == 1 and plants.index.name is not None
        has_names = column_titled(plants, NAME_TITLES) is not None
        return plants.rename_axis("name") if is_titled and not has_names else plants
    if isinstance(plants, Mapping):
        has_p0 = any(str(key).lower().startswith("p0") for key in plants)
        if has_p0 or not all(hasattr(plant, "keys") for plant in plants.values()):
            return _of_columns(plants)
        return _of_rows({"name": str(name), **plant} for name, plant in plants.items())
    return _of_rows(plants) if isinstance(plants, Sequence | Iterator) else plants


def with_plants_as_frame(options: Options) -> Options:
    """They may be a dictionary for each, in a list or by name, or one dictionary of columns."""
    if isinstance(options.get("weights_from"), Record):
        raise TypeError("weights_from: it takes a file; give the result's weights as weights")
    plants = options.get("plants")
    if plants is None or is_path(plants):
        return options
    is_fitted = isinstance(plants, Table) and any("fit" in plant for plant in plants)
    stated = [options.get(name) for name in ("correlation", "correlations", "plant_correlations")]
    if is_fitted and not options.get("quiet") and all(value is None for value in stated):
        warnings.warn(
            "the fitted plants are taken as independent; give the fit's correlations too",
            ResultWarning,
            stacklevel=5,
        )
    return options | {"plants": _as_frame(plants)}
