"""Lists and matrices with an item for each unit or plant, matched by their labels.

The labels 0, 1, 2 and so on in that order, which pandas gives by itself, count as none.
"""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._data import has_titles, is_path, square_items
from ._frames import cells_by_label, is_frame, is_pandas, native

Options = dict[str, Any]

NAME_TITLES = ("name", "names", "plant", "plant name", "unit")


class _Group(NamedTuple):
    """Keywords that describe the same units. The first list names them, unless `names` does."""

    names: str
    lists: tuple[str, ...]
    matrix: str
    table: str


_UNITS = _Group("names", ("means", "variances", "weights"), "covariance", "units")
_PLANTS = _Group(
    "plant_names",
    ("plant_p0", "plant_mu", "plant_sigma", "plant_roles", "weights"),
    "correlations",
    "plants",
)


def _places(count: int) -> list[str]:
    return list(map(str, range(count)))


def _labels(keys: Any) -> list[str] | None:
    keys = list(keys)
    return None if keys == list(range(len(keys))) else list(map(str, keys))


def _list_labels(value: Any) -> list[str] | None:
    is_labelled = isinstance(value, Mapping) or (is_pandas(value) and value.ndim == 1)
    return _labels(value.keys()) if is_labelled else None


def order_of(name: str, labels: list[str], wanted: list[str]) -> list[int]:
    """The place among the labels of each that is wanted."""
    if len(labels) != len(wanted) or set(labels) != set(wanted) or len(set(labels)) < len(labels):
        odd = min(set(labels) ^ set(wanted), default=None)
        hint = "" if odd is None else f"; only one of the two has {reprlib.repr(odd)}"
        raise ValueError(
            f"{name}: the labels {reprlib.repr(labels)} must be {reprlib.repr(wanted)}, each "
            f"once{hint}"
        )
    places = {label: place for place, label in enumerate(labels)}
    return [places[label] for label in wanted]


def _numbered_matrix(matrix: Any) -> tuple[list[str], list[str]] | None:
    """The labels of its rows and columns, unless it has none or the engine matches its titles."""
    if not is_pandas(matrix) or matrix.ndim != 2 or has_titles(matrix):
        return None
    rows, columns = _labels(matrix.index), _labels(matrix.columns)
    if rows is None and columns is None:
        return None
    # Labels on one side stand for both, unless they are the other's own numbers.
    own = rows or columns or []
    other = _places(len(own)) if set(own) == set(_places(len(own))) else own
    return rows or other, columns or other


def column_titled(table: Any, titles: Sequence[str]) -> list[str] | None:
    """The first column of a frame that has one of these titles, as text."""
    for title, cells in cells_by_label(native(table)) if is_frame(table) else ():
        if str(title).lower() in titles:
            return list(map(str, np.asarray(cells)))
    return None


def _table_labels(table: Any) -> list[str] | None:
    """The names in a frame of units or plants, or else its index."""
    names = column_titled(table, NAME_TITLES)
    return _labels(table.index) if names is None and is_pandas(table) else names


def _supplying(options: Options, names: list[str]) -> list[str]:
    """A plant that has only units has no weight."""
    roles = options.get("plant_roles")
    if roles is None:
        roles = column_titled(options.get("plants"), ("role", "roles")) or ()
    roles = roles.split(",") if isinstance(roles, str) else roles
    idle = {name for name, role in zip(names, roles, strict=False) if str(role).lower() == "units"}
    return [name for name in names if name not in idle]


def _in_order(options: Options, group: _Group) -> Options:
    labelled = {name: own for name in group.lists if (own := _list_labels(options.get(name)))}
    matrix = _numbered_matrix(options.get(group.matrix))
    table = options.get(group.table)
    rows = _table_labels(table) or []
    # Sorting a frame keeps its rows' numbers, which the other frames then still go by.
    is_sorted = bool(rows) and set(rows) == set(_places(len(rows)))
    if not labelled and matrix is None and not is_sorted:
        return options
    first = next(iter(labelled.values())) if labelled else matrix[0] if matrix else rows
    given = options.get(group.names)
    if isinstance(given, str):
        given = given.split(",")
    wanted = (rows or None) if given is None else list(map(str, given))
    are_numbers = all(label.lstrip("-").isdigit() for label in first)
    if group is _PLANTS and is_path(table) and not are_numbers:
        raise ValueError(
            f"{min(labelled, default=group.matrix)}: its labels cannot be matched to the plants in "
            "a file; give a list in the file's order, or give plants as a frame"
        )
    ordered: Options = {}
    if wanted is None or (
        are_numbers and set(first) not in (set(wanted), set(_supplying(options, wanted)))
    ):
        if group.lists[0] in labelled:
            order = labelled[group.lists[0]]
        elif set(first) == set(_places(len(first))):
            order = _places(len(first))
        elif labelled or table is not None:
            raise ValueError(
                f"{min(labelled, default=group.matrix)}: its labels match no units; give "
                f"{group.names}, or label {group.lists[0]}"
            )
        else:
            order = first
        if wanted is None and order != _places(len(order)):
            ordered[group.names] = order
        wanted = order
    for name in group.lists:
        value: Any = options.get(name)
        labels = labelled.get(name)
        own = _supplying(options | ordered, wanted) if name == "weights" else wanted
        if labels is None and hasattr(value, "items"):
            counted = _places(len(value))
            labels = counted if set(own) == set(counted) else own
        if labels is not None:
            items = [item for _, item in value.items()]
            ordered[name] = [items[place] for place in order_of(name, labels, own)]
    frame: Any = options.get(group.matrix)
    if matrix is None and is_pandas(frame) and frame.ndim == 2 and not has_titles(frame):
        counted = _places(len(frame))
        matrix = (counted, counted) if set(wanted) == set(counted) else None
    if matrix is not None:
        down, across = (order_of(group.matrix, labels, wanted) for labels in matrix)
        ordered[group.matrix] = frame.iloc[down, across].to_numpy()
    return options | ordered


def _group_of(options: Options) -> _Group:
    has_plants = any(
        options.get(name) is not None for name in ("plants", "plant_p0", "plant_count")
    )
    return _PLANTS if has_plants else _UNITS


def _case_in_order(case: Any, shared: Options) -> Any:
    """A case's lists take the order of the units that all cases share."""
    if not isinstance(case, Mapping):
        return case
    group = _group_of(shared)
    names = {name: shared.get(name) for name in (group.names, group.table, "plant_roles")}
    ordered = _in_order(names | dict(case), group)
    return {k: v for k, v in ordered.items() if k in case or v is not names.get(k)}


def in_order_of_labels(options: Options) -> Options:
    """With every labelled list as a plain one, and a bare matrix of correlations as its items."""
    options = _in_order(dict(options), _group_of(options))
    if isinstance(options.get("case"), list):
        options["case"] = [_case_in_order(case, options) for case in options["case"]]
    if isinstance(options.get("vary"), Mapping):
        options["vary"] = {
            name: [_case_in_order({name: value}, options)[name] for value in values]
            if name in _group_of(options).lists and isinstance(values, list | tuple)
            else values
            for name, values in options["vary"].items()
        }
    matrix: Any = options.get("correlations")
    if matrix is not None and not is_path(matrix) and not has_titles(matrix):
        options["plant_correlations"] = square_items("correlations", options.pop("correlations"))
    return options
