"""The classes of the stubs that describe results, derived from examples of their JSON."""

from typing import Any

from firmwatt._tables import is_estimate

Examples = list[dict[str, Any]]

ESTIMATE_PARTS = {"value", "std_error", "ci95", "total_ci95", "exact", "reliable"}
OPEN_MEMBERS = {
    ("_CompareCases", "difference"),
    ("_CompareCases", "verdict"),
    ("_OptimizeTried", "results"),
}


class ResultTypes:
    """Records with the same members share one class, which is named for the first of them."""

    def __init__(self) -> None:
        self._name_of_body: dict[str, str] = {}

    def text(self) -> str:
        """Each class comes after those of its members."""
        return "".join(f"\nclass {name}{body}" for body, name in self._name_of_body.items())

    def add(self, name: str, base: str, examples: Examples) -> str:
        """The name of a class with each member that some example has."""
        body = f"({base}):\n"
        for key in dict.fromkeys(key for example in examples for key in example):
            values = [example[key] for example in examples if key in example]
            # The names within these depend on the call.
            is_open = key == "parameters" or (name, key) in OPEN_MEMBERS
            own_name = name + key.title().replace("_", "")
            body += f"    {key}: {'OpenRecord' if is_open else self._type_of(own_name, values)}\n"
        return self._name_of_body.setdefault(body, name)

    def _type_of(self, name: str, values: list[Any]) -> str:
        """The annotation of these values. `name` is for a new class."""
        kinds = {type(value) for value in values} - {type(None)}
        if kinds == {dict}:
            records = [value for value in values if value is not None]
            if not all(map(is_estimate, records)):
                return self.add(name, "Record", records)
            labels = [{key: r[key] for key in r if key not in ESTIMATE_PARTS} for r in records]
            return self.add(name, "Estimate", labels) if any(labels) else "Estimate"
        if kinds == {list}:
            items = [item for value in values for item in value or ()]
            item_type = self._type_of(name, items)
            if item_type in ("float", "int"):
                return "NDArray[Any]"
            return f"{'Table' if items and type(items[0]) is dict else 'list'}[{item_type}]"
        if kinds == {int, float}:
            return "float"
        return kinds.pop().__name__ if len(kinds) == 1 else "Any"
