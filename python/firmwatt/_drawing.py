"""Draws a panel, as python/binding.cpp describes one, with Matplotlib."""

import enum
import importlib
from typing import Any

import numpy as np

# A panel's series are each a name, a mark and points: x, y, an interval's two ends, and whether it
# is reliable. None stands for what is undefined.
Panel = dict[str, Any]
# In the order of plot::Mark in report/plot/figure.hpp.
Mark = enum.IntEnum("Mark", "LINE STEPS MARKERS MARKED_LINE BARS FOREST", start=0)


def _literal(text: str) -> str:
    """Matplotlib would take what lies between dollar signs for a formula."""
    return text.replace("$", r"\$")


def number_text(value: float) -> str:
    """Six digits, unless they would hide the nines of a reliability."""
    return f"{value:.15g}" if 0.9999 < value < 1 else f"{value:g}"


def _draw_series(ax: Any, name: str, mark: int, points: list[Any]) -> bool:
    """Returns whether some of its points are unreliable."""
    x, y, low, high, reliable = np.array(points, float).reshape(-1, 5).T
    label = _literal(name) or None
    style = {
        "marker": "" if mark in (Mark.LINE, Mark.STEPS) else "o",
        "markersize": 4,
        "linestyle": "" if mark in (Mark.MARKERS, Mark.FOREST) else "-",
        "drawstyle": "steps-post" if mark == Mark.STEPS else "default",
        "label": label,
        # A later series covers the bars of an earlier one too.
        "zorder": 2 + min(0.2 * len(ax.containers), 0.8),
    }
    is_known = np.isfinite(low + high)
    middle = x if mark == Mark.FOREST else y
    if not name and mark == Mark.LINE and ax.lines:
        style["color"] = ax.lines[-1].get_color()  # It is the inner band of a fan.
    if is_known.any() and style["marker"]:
        errors = np.where(is_known, np.maximum([middle - low, high - middle], 0), np.nan)
        along = "xerr" if mark == Mark.FOREST else "yerr"
        line = ax.errorbar(x, y, capsize=3, **{along: errors}, **style).lines[0]
    else:
        (line,) = ax.plot(x, y, **style)
        if is_known.any():
            step = "post" if mark == Mark.STEPS else None
            ax.fill_between(x, low, high, step=step, color=line.get_color(), alpha=0.2, linewidth=0)
    marked = reliable == 0
    if marked.any():
        ax.plot(x[marked], y[marked], "o", ms=5, mfc="white", color=line.get_color(), zorder=3)
    return bool(marked.any())


def _draw_bars(ax: Any, series: list[Any]) -> None:
    """The series stand side by side in each category."""
    height = 0.8 / len(series)
    for place, (name, _, points) in enumerate(series):
        x, y = np.array(points, float).reshape(-1, 5).T[:2]
        ax.barh(y - 0.4 + (place + 0.5) * height, x, height, label=_literal(name))


def _label(axis: dict[str, Any]) -> str:
    return _literal(axis["label"] + (f" ({axis['unit']})" if axis.get("unit") else ""))


def _draw_map(ax: Any, panel: Panel) -> None:
    """Tiles in the categories of both axes. A cross marks one that is unreliable."""
    x, y, value, reliable = np.array(panel["cells"], float).T
    tiles = np.full((int(y.max()) + 1, int(x.max()) + 1), np.nan)
    tiles[y.astype(int), x.astype(int)] = value
    ax.figure.colorbar(ax.imshow(tiles, aspect="auto"), ax=ax, label=_label(panel["colour"]))
    if not reliable.all():
        ax.plot(x[reliable == 0], y[reliable == 0], "x", color="red", label="unreliable")
        ax.legend()


def draw(panel: Panel, ax: Any) -> Any:
    if ax is None:
        try:
            pyplot = importlib.import_module("matplotlib.pyplot")
        except ImportError as error:
            raise ImportError("plot() needs Matplotlib; run: pip install matplotlib") from error
        ax = pyplot.subplots(layout="constrained")[1]
    marks = {mark for _, mark, _ in panel["series"]}
    marked = []
    if "cells" in panel:
        _draw_map(ax, panel)
    elif Mark.BARS in marks:
        _draw_bars(ax, panel["series"])
    else:
        marked = [_draw_series(ax, *series) for series in panel["series"]]
    if any(marked):
        ax.plot([], [], "o", ms=5, mfc="white", color="0.3", label="unreliable")
    if Mark.FOREST in marks:
        ax.axvline(0, color="0.5", linewidth=0.8)
    if "reference" in panel:
        name, level = panel["reference"]
        ax.axhline(level, color="0.5", linestyle="--", linewidth=0.8, label=_literal(name))
    for side in "xy":
        axis = panel[side]
        ax.set(**{f"{side}label": _label(axis)})
        if axis.get("log"):
            ax.set(**{f"{side}scale": axis["log"] if isinstance(axis["log"], str) else "log"})
        if ticks := axis.get("ticks"):
            ax.set_xticks(ticks, list(map(number_text, ticks)), rotation=45, ha="right")
            ax.xaxis.set_ticks([], minor=True)
        elif axis.get("whole") and not axis.get("log"):
            ax.locator_params(side, integer=True)
        if names := axis.get("categories"):
            every = 1 + len(names) // 13 if side == "x" else 1
            getattr(ax, f"set_{side}ticks")(
                range(0, len(names), every), list(map(_literal, names[::every]))
            )
            ends = (-0.5, len(names) - 0.5)
            ax.set(**{f"{side}lim": ends[::-1] if side == "y" else ends})
    ax.set_title(_literal(panel.get("title", "")))
    if len(ax.get_legend_handles_labels()[1]) > 1 or any(marked):
        ax.legend()
    return ax
