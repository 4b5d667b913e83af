"""The classes of the stubs that describe results, derived from examples of their JSON."""

from typing import Any

from firmwatt._tables import is_estimate

ESTIMATE_PARTS = {"value", "std_error", "ci95", "total_ci95", "exact", "reliable"}
OPEN_MEMBERS = {
    ("_CompareCases", "difference"),
    ("_CompareCases", "verdict"),
    ("_OptimizeTried", "results"),
}


def class_stubs(name: str, base: str, examples: list[dict[str, Any]]) -> str:
    """A class with each member that some example has, after the classes of those members."""
    before, members = "", ""
    for key in dict.fromkeys(key for example in examples for key in example):
        values = [example[key] for example in examples if key in example]
        # The names within these depend on the call.
        is_open = key == "parameters" or (name, key) in OPEN_MEMBERS
        own_name = name + key.title().replace("_", "")
        classes, annotation = ("", "OpenRecord") if is_open else _type_of(own_name, values)
        before += classes
        members += f"    {key}: {annotation}\n"
    return f"{before}\nclass {name}({base}):\n{members}"


def _type_of(name: str, values: list[Any]) -> tuple[str, str]:
    """The classes that these values need, and their annotation. `name` is for a new class."""
    kinds = {type(value) for value in values} - {type(None)}
    if kinds == {dict}:
        records = [value for value in values if value is not None]
        if not all(map(is_estimate, records)):
            return class_stubs(name, "Record", records), name
        labels = [{key: r[key] for key in r if key not in ESTIMATE_PARTS} for r in records]
        return (class_stubs(name, "Estimate", labels), name) if any(labels) else ("", "Estimate")
    if kinds == {list}:
        items = [item for value in values for item in value or ()]
        classes, item_type = _type_of(name, items)
        if item_type in ("float", "int"):
            return "", "NDArray[Any]"
        return classes, f"{'Table' if items and type(items[0]) is dict else 'list'}[{item_type}]"
    if kinds == {int, float}:
        return "", "float"
    return "", kinds.pop().__name__ if len(kinds) == 1 else "Any"
