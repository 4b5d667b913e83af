"""What `plot()` shows of a result's document, as a panel for _drawing.py."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from . import _engine
from ._drawing import Mark, Panel, number_text
from ._keywords import keywords_of
from ._tables import figures, is_estimate

Document = dict[str, Any]

_MOST_LINES = 8
_MOST_TICKS = 12
_WIDE_RATIO = 1000


def _chosen(name: str, known: Sequence[str], what: str) -> str:
    """A JSON path may be written with dots."""
    for spelling in (name, re.sub(r"\.(?!\d)|(?<!\d)\.", "_", name)):
        if spelling in known:
            return spelling
    raise ValueError(f"plot: there is no {what} {name:.60}{_engine.suggestion(name, list(known))}")


def _numbers(record: Any) -> dict[str, Any]:
    found = figures(record or {})
    return {k: v for k, v in found.items() if is_estimate(v) or type(v) in (int, float)}


def _point(x: Any, figure: Any, is_forest: bool = False) -> list[Any]:
    """On a fitted model, its interval is the total one."""
    if not is_estimate(figure):
        figure = {"value": figure, "ci95": (None, None)}
    value = figure.get("exact") if figure["value"] is None else figure["value"]
    ends = figure.get("total_ci95") or figure["ci95"]
    return [*((value, x) if is_forest else (x, value)), *ends, figure.get("reliable", True)]


def _axis(document: Document, name: str, is_figure: bool) -> dict[str, Any]:
    study = document["parameters"].get("study", document["study"])
    about = None if is_figure else keywords_of("sweep").get(name)
    unit = about.unit if about else _engine.figure_unit(study, name) if is_figure else ""
    return {
        "label": name,
        "unit": unit.replace("kW", document["parameters"].get("power_unit", "kW")),
    }


def _parameter_axis(document: Document, name: str, places: list[Any]) -> dict[str, Any]:
    ranges = [
        text for text in document["parameters"].get("vary", []) if text.startswith(f"{name}=")
    ]
    axis = _axis(document, name, False) | {"whole": all(type(place) is int for place in places)}
    # A case that was refused may lie off that scale.
    is_share = name == "reliability" and all(type(x) is float and 0 < x < 1 for x in places)
    axis["log"] = "logit" if is_share else any(":log" in text for text in ranges)
    if axis["log"] and len(set(places)) <= _MOST_TICKS:
        axis["ticks"] = sorted(set(places))
    return axis


def _figure_axis(document: Document, name: str, points: list[Any]) -> dict[str, Any]:
    """Logarithmic if the figure spans many powers of ten, as rare chances do."""
    values = [point[1] for point in points if point[1] is not None]
    is_wide = bool(values) and 0 < _WIDE_RATIO * min(values) < max(values)
    return _axis(document, name, True) | {"log": is_wide}


def _figure_name(document: Document, figure: str | None, rows: list[dict[str, Any]]) -> str:
    """By default, the first that the call asked for, or else that the study shows."""
    known = list(dict.fromkeys(name for row in rows for name in row))
    if figure is not None or not known:
        return _chosen(str(figure), known, "figure")
    given = document["parameters"]
    usual = [*given.get("metric", []), given.get("minimize"), given.get("maximize")]
    usual += _engine.headline(given.get("study", ""))
    return str(next(name for name in [*usual, *known] if name in known))


def _varied(document: Document) -> dict[str, list[Any]]:
    """Each case's value of the parameters that take several, with those of `vary` first."""
    rows = [_engine.flattened(case["parameters"]) for case in document["results"]["cases"]]
    given = document["parameters"]
    texts = ",".join([*given.get("vary", []), *given.get("case", [])])
    named = dict.fromkeys(name.replace("-", "_") for name in re.findall(r"([\w-]+)=", texts))
    cases = document["results"]["cases"]
    columns = {
        name: [
            row.get(name, str(case["parameters"].get(name, ""))[:40])
            for row, case in zip(rows, cases, strict=True)
        ]
        for name in named
        if not name.startswith("holding")
    }
    return {name: values for name, values in columns.items() if len(set(values)) > 1}


def _text(name: str, value: Any) -> str:
    return f"{name} = {number_text(value)}" if type(value) is float else f"{name} = {value}"


def _case_names(document: Document) -> list[str]:
    """A case's label, with what `vary` adds to it; without a label, all that it states."""
    varied = _varied(document)
    axes = [text.partition("=")[0] for text in document["parameters"].get("vary", [])]
    cases, listed = document["results"]["cases"], document["parameters"].get("case", [""])
    names = []
    for place, case in enumerate(cases):
        stated = re.findall(r"(\w+)=", listed[place * len(listed) // len(cases)])
        label = [case["label"]] if case.get("label") else []
        parts = [
            _text(k, v[place])
            for k, v in varied.items()
            if k in axes or (k in stated and not label)
        ]
        names.append(", ".join(label + parts) or f"case {place + 1}")
    return names


def _sweep(document: Document, figure: str | None, x: str | None) -> Panel:
    """A line for each value of the other parameters. Too many give a cloud of points instead."""
    cases = document["results"]["cases"]
    rows = [_numbers(case["results"]) for case in cases]
    name, varied = _figure_name(document, figure, rows), _varied(document)
    labels = [case.get("label", "") for case in cases]
    axes = [text.partition("=")[0] for text in document["parameters"].get("vary", [])]
    if any(labels):
        choices = {key: values for key, values in varied.items() if key in axes or key == x}
        varied = choices | {"case": [label or "other" for label in labels]}
    if not varied:
        varied = {"case": _case_names(document)}
    usual = max(varied, key=lambda key: (key != "case", len(set(varied[key]))))
    along = _chosen(x or usual, list(varied), "varied parameter")
    places = varied.pop(along)
    axis = _parameter_axis(document, along, places)
    if not all(type(place) in (int, float) for place in places):
        axis["categories"] = list(dict.fromkeys(map(str, places)))
        places = [axis["categories"].index(str(place)) for place in places]
    lines: dict[str, list[Any]] = {}
    for i in sorted(range(len(cases)), key=places.__getitem__):
        label = ", ".join(v[i] if k == "case" else _text(k, v[i]) for k, v in varied.items())
        lines.setdefault(label, []).append(_point(places[i], rows[i].get(name)))
    is_cloud = len(lines) > _MOST_LINES or (len(lines) == len(cases) > 2)
    if is_cloud:
        lines = {"": [point for points in lines.values() for point in points]}
    mark = Mark.MARKERS if is_cloud or "categories" in axis else Mark.MARKED_LINE
    series = [(label, mark, points) for label, points in lines.items()]
    drawn = [point for points in lines.values() for point in points]
    return {"x": axis, "y": _figure_axis(document, name, drawn), "series": series}


def _comparison(document: Document, figure: str | None) -> Panel:
    rows = [_numbers(case.get("difference")) for case in document["results"]["cases"][1:]]
    name, (baseline, *names) = _figure_name(document, figure, rows), _case_names(document)
    points = [_point(place, row.get(name), is_forest=True) for place, row in enumerate(rows)]
    return {
        "x": _axis(document, name, True) | {"label": f"{name}, less that of {baseline}"},
        "y": {"label": "", "categories": names},
        "series": [("", Mark.FOREST, points)],
    }


def _search(document: Document, figure: str | None, x: str | None) -> Panel:
    results = document["results"]
    tried = results["tried"]
    along = _chosen(x or next(iter(tried[0]["parameters"])), list(tried[0]["parameters"]), "range")
    rows = [trial["results"] for trial in tried]
    name = _figure_name(document, figure, rows)
    series = []
    for label, is_feasible in (("tried", True), ("past a limit", False)):
        points = [
            _point(trial["parameters"][along], trial["results"][name])
            for trial in tried
            if trial["feasible"] == is_feasible and name in trial["results"]
        ]
        series += [(label, Mark.MARKERS, points)] if points else []
    best = results["best"] or results["nearest"]
    place = _engine.flattened(best["parameters"])[along]
    found = _point(place, (_numbers(best["results"]) | {"objective": best["objective"]}).get(name))
    series.append(("best" if results["best"] else "nearest", Mark.MARKERS, [found]))
    axis = _parameter_axis(document, along, [trial["parameters"][along] for trial in tried])
    return {"x": axis, "y": _axis(document, name, True), "series": series}


def _curves(record: dict[str, Any], prefix: str = "") -> dict[str, list[Any]]:
    """Each list of estimates that say where they lie, such as quantiles."""
    found: dict[str, list[Any]] = {}
    for key, member in record.items():
        if isinstance(member, dict):
            found |= _curves(member, f"{prefix}{key}_")
        elif isinstance(member, list) and member and all(map(is_estimate, member)):
            found[prefix + key] = member
    return found


def _curve(document: Document, name: str, estimates: list[Any]) -> Panel:
    key = next(iter(estimates[0]))
    is_placed = key != "value" and type(estimates[0][key]) in (int, float)
    points = [_point(one[key] if is_placed else i, one) for i, one in enumerate(estimates)]
    axis: dict[str, Any] = {"label": key if is_placed else "place"}
    if key == "probability":
        axis |= {"log": "logit", "ticks": [point[0] for point in points]}
        axis["label"] = "reliability" if name == "buffer_curve" else key
    item = next((k for k in _numbers(document["results"]) if k.startswith(f"{name}_")), name)
    along = _axis(document, item, True) | {"label": name}
    return {"x": axis, "y": along, "series": [("", Mark.MARKED_LINE, points)]}


def _single(document: Document, figure: str | int | None, drawn: list[Panel]) -> Panel:
    curves, numbers = _curves(document["results"]), _numbers(document["results"])
    if figure is None:
        for panel in drawn:
            # A histogram's intervals only shade it.
            lines = [points for _, mark, points in panel["series"] if mark != Mark.STEPS]
            if any(point[2] is not None for points in lines for point in points):
                return panel
        figure = 0 if drawn and not curves else next(iter(curves or numbers), 0)
    if isinstance(figure, int):
        if not -len(drawn) <= figure < len(drawn):
            raise ValueError(f"plot: there is no plot {figure}, as the report has {len(drawn)}")
        return drawn[figure]
    titled = {panel["title"]: panel for panel in drawn}
    name = f"{figure}_quantiles" if f"{figure}_quantiles" in curves else figure
    name = _chosen(name, [*curves, *numbers, *titled], "figure")
    if name in curves:
        return _curve(document, name, curves[name])
    if name not in numbers:
        return titled[name]
    series = [("", Mark.MARKERS, [_point(0, numbers[name])])]
    axis = {"label": "", "categories": [document["study"]]}
    return {"x": axis, "y": _axis(document, name, True), "series": series}


def panel_of(
    document: Document, figure: str | int | None, x: str | None, drawn: Callable[[], Sequence[Any]]
) -> Panel:
    """`drawn` gives the list of the report's panels, in a list that is empty if there is none."""
    study = document["study"]
    name = None if figure is None else str(figure)
    if study == "sweep" or (study == "compare" and x is not None):
        return _sweep(document, name, x)
    if study == "optimize":
        return _search(document, name, x)
    if x is not None:
        raise ValueError("plot: x names a parameter that varies, and this run has none")
    if study == "compare":
        return _comparison(document, name)
    return _single(document, figure, next(iter(drawn()), []))
