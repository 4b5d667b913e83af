"""Results as pandas frames, with the names that the command's CSV gives its columns."""

import importlib
import math
from typing import Any

from . import _engine

_LABELS = ("probability", "name")
_PARTS = ["value", "std_error", "ci95_low", "ci95_high", "exact"]
_TOTAL_PARTS = ["total_ci95_low", "total_ci95_high"]


def _pandas() -> Any:
    try:
        return importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_pandas() needs pandas; run: pip install pandas") from error


def is_estimate(value: Any) -> bool:
    return isinstance(value, dict) and "ci95" in value and "value" in value


def figures(record: dict[str, Any], most_items: int | None = None) -> dict[str, Any]:
    """Each estimate or plain value by its name. With `most_items`, long lists stay whole."""
    found = {key: record[key] for key in _LABELS if key in record}
    for name, figure in _engine.flattened(record, True, most_items).items():
        if isinstance(figure, dict) and not is_estimate(figure):
            found |= {f"{name}_{key}": part for key, part in figure.items()}
        else:
            found[name] = figure
    return found


def _parts(estimate: dict[str, Any]) -> dict[str, Any]:
    parts = {}
    for key, member in estimate.items():
        if key in ("ci95", "total_ci95"):
            parts[f"{key}_low"], parts[f"{key}_high"] = member
        else:
            parts[key] = member
    return parts


def _cells(record: dict[str, Any]) -> dict[str, Any]:
    if is_estimate(record):
        return _parts(record)
    # The CSV puts a label in the names of columns, but here it names the row.
    return {key: record[key] for key in _LABELS if key in record} | _engine.flattened(record)


def _with_marks(frame: Any, rows: list[dict[str, Any]]) -> Any:
    """Gives the mark of an estimate that some row marks to all rows that have that estimate."""
    order = list(frame)
    for mark in [name for name in order if name.rpartition("_")[2] == "reliable"]:
        figure = mark.removesuffix("reliable")
        frame[mark] = [
            row.get(mark, True) if f"{figure}std_error" in row else math.nan for row in rows
        ]
        order.remove(mark)
        parts = [figure + part for part in _PARTS + _TOTAL_PARTS]
        order.insert(1 + max(order.index(name) for name in parts if name in order), mark)
    return frame[order]


def rows_frame(rows: list[dict[str, Any]]) -> Any:
    cells = [_cells(row) for row in rows]
    frame = _with_marks(_pandas().DataFrame(cells), cells)
    # An undefined figure is NaN, even where no row defines it.
    return frame.astype({name: float for name in frame if frame[name].isna().all()})


def figures_frame(results: dict[str, Any]) -> Any:
    rows = {
        name: _parts(figure) if is_estimate(figure) else {"value": figure}
        for name, figure in figures(results).items()
        if is_estimate(figure) or type(figure) in (int, float)
    }
    frame = _pandas().DataFrame(list(rows.values()), list(rows), _PARTS, float)
    marks = [row.get("reliable", True) for row in rows.values()]
    if not all(marks):
        frame["reliable"] = marks
    return frame.rename_axis("figure")


def _named_apart(inputs: Any, outputs: Any) -> Any:
    """A parameter may share its name with a figure, as the user's weights do with the optimum's."""
    return inputs.rename(columns=lambda name: "parameters_" + name if name in outputs else name)


def sweep_frame(document: dict[str, Any]) -> Any:
    """The label and what varies come first, then the other parameters, then the figures."""
    cases = document["results"]["cases"]
    inputs = rows_frame([case["parameters"] for case in cases])
    axes = [text.partition("=")[0] for text in document["parameters"].get("vary", [])]
    varied = [name for name in axes if name in inputs]
    varied += [name for name in inputs if inputs[name].nunique() > 1]
    inputs = inputs[list(dict.fromkeys([*varied, *inputs]))]
    outputs = rows_frame([case["results"] or {} for case in cases])
    inputs = _named_apart(inputs, outputs)

    def columns(*names: str) -> Any:
        return rows_frame([{key: case[key] for key in names if key in case} for case in cases])

    parts = [columns("label"), inputs, columns("status", "target_reached"), outputs]
    frame = _pandas().concat([*parts, columns("difference", "verdict")], axis=1)
    return frame.copy().assign(warnings=["; ".join(case["warnings"]) for case in cases])


def trials_frame(trials: list[dict[str, Any]]) -> Any:
    """What a search varied comes first, then how each trial went, then its figures."""
    inputs = rows_frame([trial["parameters"] for trial in trials])
    states = [{key: trial[key] for key in ("paths", "status", "feasible")} for trial in trials]
    outputs = rows_frame([trial["results"] for trial in trials])
    inputs = _named_apart(inputs, outputs)
    return _pandas().concat([inputs, rows_frame(states), outputs], axis=1)
