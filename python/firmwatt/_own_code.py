"""The policies and studies that a call brings, and their own parameters."""

import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _engine
from ._arguments import as_text
from ._data import columns_of, is_path
from ._frames import Array
from ._functions import USUAL_QUANTILES, Function
from ._holdings import Policy, with_array_as_table, without_empty
from ._keywords import keywords_of
from ._running import ResultWarning
from ._signatures import Signature, is_real

Options = dict[str, Any]
# Gives so many paths of the scenario in these options.
Sampler = Callable[[Options, int], Array]

MANY_CASES = ("sweep", "compare", "optimize")
_GOALS = ("metric", "target_metric", "minimize", "maximize", "subject_to")
_QUANTILE = re.compile(r"[_.]quantiles[_.](0\.\d+|\d(?:\.\d+)?e-\d+)")
# A count that is unlike a number of steps, so that a function which mixes up its axes is caught.
_PROBE_PATHS = 7
_DIGEST_PATHS = 509


def _keywords(command: str, study: str) -> set[str]:
    """Those that mean something in this call: the study's, and the command's own."""
    if command not in MANY_CASES:
        return set(keywords_of(command))
    of_studies = {name for known in _engine.study_examples() for name in keywords_of(known)}
    own = (set(keywords_of(command)) - of_studies) | {"holdings", "function"}
    return own | set(keywords_of(study if study in _engine.study_examples() else "evaluate"))


def _varied(options: Options) -> dict[str, str]:
    """The first value of each parameter in `vary`, `case` or a frame of `cases`."""
    texts = []
    for name in ("vary", "case"):
        given = options.get(name)
        several = isinstance(given, list | tuple)
        for item in given if several and given else [given]:
            if isinstance(item, Mapping):
                texts += [f"{k}={as_text(v)}" for k, v in item.items() if not callable(v)]
            elif isinstance(item, str):
                texts.append(item)
    if options.get("cases") is not None and not is_path(options["cases"]):
        for column in columns_of("cases", options["cases"]):
            texts += [f"{column.title}={x}" for x in column.numbers[~np.isnan(column.numbers)][:1]]
    return dict(reversed(re.findall(r"(\w+)=\s*([^,:]+)", ",".join(texts))))


def _with_policies_named(cases: list[Any]) -> list[Any]:
    """Cases that differ by their function would otherwise all be called policy=table."""
    policies = {
        place: case["holdings"]
        for place, case in enumerate(cases)
        if isinstance(case, Mapping) and callable(case.get("holdings")) and "label" not in case
    }
    if len(set(map(id, policies.values()))) < 2:
        return cases
    names = {place: getattr(policy, "__name__", "") for place, policy in policies.items()}
    named = list(cases)
    for place, name in names.items():
        is_telling = name.isidentifier() and list(names.values()).count(name) == 1
        named[place] = {"label": name if is_telling else f"policy {place + 1}", **cases[place]}
    return named


class OwnCode:
    """What python/binding.cpp reads. `options` is what is left for the engine's flags."""

    def __init__(self, command: str, study: str | None, options: Options, sample: Sampler) -> None:
        self._command, self._sample = command, sample
        self._shared = dict(options)
        self._signatures: list[Signature] = []
        # These two are by the place of a listed case, or for every case.
        self.functions: dict[int, Function] = {}
        self.policies: dict[int, Policy] = {}
        # The value that all cases start from, if there is one, and whether it is a whole number.
        self.parameters: dict[str, tuple[float | None, bool]] = {}
        self.each_plant = False
        self.options = dict(options)
        cases = options.get("case")
        if cases is not None and not isinstance(cases, str):
            cases = [cases] if isinstance(cases, Mapping) or callable(cases) else list(cases)
            cases = _with_policies_named([{"function": c} if callable(c) else c for c in cases])
            self._shared["case"] = cases
        listed = cases if isinstance(cases, list) else []
        own = [case for case in [options, *listed] if isinstance(case, Mapping)]
        if not any("function" in case or case.get("holdings") is not None for case in own):
            if listed:
                self.options["case"] = listed
            return
        if command in MANY_CASES and study is None and not any("function" in c for c in own):
            study = "hedge"  # A config names it, and no other takes holdings.
        self._study = study or "evaluate"
        self._keywords = _keywords(command, self._study)
        self._varied = _varied(self._shared)
        self.options = self._take(_engine.EVERY_CASE, self.options)
        if listed:
            self.options["case"] = [
                self._take(place, dict(case)) if isinstance(case, Mapping) else case
                for place, case in enumerate(listed)
            ]
        self._declare_parameters()
        # No study that the commands of many cases know has this keyword.
        if self.functions and command in MANY_CASES:
            self.each_plant = bool(self.options.pop("each_plant", False))

    def _signature(self, function: Any, arrays: int, own: Options) -> Signature:
        signature = Signature(function, arrays, self._keywords, self._shared | own)
        self._signatures.append(signature)
        for name, default in signature.fixed.items():
            given = (self._shared | own).get(name)
            differs = is_real(given) and is_real(default) and given != default
            if name in self._varied or (differs and not self._shared.get("quiet")):
                change = "varies" if name in self._varied else f"is {given}"
                warnings.warn(
                    f"the study's {name} {change}, but the function's keeps its default; take the "
                    "default away to follow the study, or give the argument another name",
                    ResultWarning,
                    stacklevel=7,
                )
        return signature

    def _take(self, place: int, own: Options) -> Options:
        """Takes the functions out of a case, or out of what all cases share."""
        is_shared = place == _engine.EVERY_CASE
        if "function" in own and (self._command == "compare" or is_shared):
            self._take_function(place, own)
        if "holdings" not in keywords_of(self._command):
            return own
        if callable(policy := own.get("holdings")):
            signature = self._signature(policy, 2, own)
            self.policies[place] = Policy(policy, signature, self._shared | own)
            own = {name: value for name, value in own.items() if not name.startswith("holding")}
            if self._command == "backtest":
                table = self.policies.pop(place).table(None, 0, self._values(signature, own))
                return own | without_empty(table)
        else:
            own = with_array_as_table(own)
            if is_shared or "holding_units" not in own:
                return own
            # Otherwise the case would keep the band of the table that all cases start from.
            if "holding_widths" in self.options:
                own.setdefault("holding_widths", np.zeros(np.size(own["holding_units"])))
        return own | {"policy": own.get("policy") or "table"}

    def _take_function(self, place: int, own: Options) -> None:
        about = self._shared | own
        function = own.pop("function")
        if not callable(function):
            raise TypeError(f"function: a {type(function).__name__} cannot be called")
        for name in ("figures", "quantiles"):
            own.pop(name, None)
        if place != _engine.EVERY_CASE:
            name = getattr(function, "__name__", "")
            own.setdefault("label", name if name.isidentifier() else f"function {place + 1}")
        given = about.get("quantiles")
        quantiles = [float(q) for q in (USUAL_QUANTILES if given is None else np.ravel(given))]
        goals = " ".join(as_text(about[goal]) for goal in _GOALS if about.get(goal) is not None)
        if asked := {float(text) for text in _QUANTILE.findall(goals)} - set(quantiles):
            quantiles = sorted({*quantiles, *asked})
        signature = self._signature(function, 4 if hasattr(function, "native_name") else 1, own)
        is_saved = self._command == "evaluate" and about.get("checkpoint") is not None
        scenario = {name: value for name, value in about.items() if name not in signature.own}
        self.functions[place] = Function(
            function,
            signature,
            self._values(signature, about),
            lambda: self._sample(scenario, _DIGEST_PATHS if is_saved else _PROBE_PATHS),
            about.get("figures"),
            quantiles,
            is_saved,
        )

    def _values(self, signature: Signature, options: Options) -> Options:
        """Such values as a case will have, for a call before the run."""
        keywords = keywords_of(self._study if self._command in MANY_CASES else self._command)
        values = {}
        for name in [*signature.read, *signature.own]:
            value = options.get(name)
            if value is None and re.fullmatch(r"[-+.\de]+", self._varied.get(name, "")):
                value = float(self._varied[name])
                value = int(value) if name in keywords and keywords[name].kind == "count" else value
            if value is None and name in signature.read and name in keywords:
                value = keywords[name].default
            if is_real(value) or (value is not None and name in signature.read):
                values[name] = value
        return values

    def _declare_parameters(self) -> None:
        """Numbers go to the engine, which varies them. Anything else stays with its function."""
        for name in ("figures", "quantiles") if self.functions else ():
            self.options.pop(name, None)
        for signature in self._signatures:
            self.parameters |= dict.fromkeys(signature.read, (None, False))
        for name in dict.fromkeys(name for one in self._signatures for name in one.own):
            takers = [one for one in self._signatures if name in one.own]
            value = self.options.pop(name, None)
            defaults = [one.own[name].default for one in takers]
            # A case that gives no value then shows the default.
            if value is None and name in self._varied and all(map(is_real, defaults)):
                value = defaults[0] if len(set(defaults)) == 1 else None
            is_whole = any(one.is_whole(name) for one in takers)
            self.parameters[name] = (float(value) if is_real(value) else None, is_whole)
            cases = self.options.get("case")
            for place, case in enumerate(cases if isinstance(cases, list) else ()):
                is_bound = place in self.functions or place in self.policies
                if is_bound and name in case and not is_real(case[name]):
                    del case[name]

    def idle_warnings(self) -> list[str]:
        is_idle = any(policy.tables_made == 0 for policy in self.policies.values())
        return ['without the hedge and policy="table", holdings has no effect'] if is_idle else []

    def add_tables(self, parameters: Options) -> None:
        """A policy that gave all its cases one table leaves it in a result, which then repeats."""
        for place, policy in self.policies.items():
            table = policy.only_table()
            if table is None or self._command not in MANY_CASES:
                continue
            if place != _engine.EVERY_CASE:
                parameters["case"][place] += "," + as_text(table)
                continue
            parameters |= {name: values.tolist() for name, values in table.items()}
            for name in policy.signature.own:
                parameters.pop(name, None)
