"""Numba: a plain replay of outages, with a coin for each generator in each step."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from contenders import FOLDER, Session, cost_of
from scenario import check_estimate
from timing import Row, interleave, medians_text, ratios

STEPS = 96
YEAR = 8760
# With failures a year is repeated, and without them the record is so many years long.
REPEATS, YEARS = 64, 10
CAPACITY, POWER, EFFICIENCY = 8.0, 2.0, 0.95
GENERATORS, GENERATOR_POWER = 2, 0.45
START_FAILURE, MTTF = 0.05, 200.0


def survivals(net_load: Any, repeats: int, start_failure: float, hazard: float, coins: Any) -> Any:
    """Give the five figures that firmwatt does for each outage, of which the first is its hours."""
    figures = np.empty((len(net_load) - STEPS + 1, repeats, 5))
    for start in range(len(figures)):
        for repeat in range(repeats):
            working = GENERATORS
            for _ in range(GENERATORS if start_failure > 0 else 0):
                working -= coins.random() < start_failure
            stored, hours, lost, discharge, deepest, largest = CAPACITY, 0.0, 0.0, 0.0, 0.0, 0.0
            generated = 0.0
            for step in range(STEPS):
                for _ in range(working if hazard > 0 else 0):
                    working -= coins.random() < hazard
                rest = net_load[start + step]
                if rest < 0:
                    charged = EFFICIENCY * min(POWER, -rest)
                    stored = min(CAPACITY, stored + charged)
                    discharge = max(0.0, discharge - charged)
                else:
                    output = min(rest, working * GENERATOR_POWER)
                    generated += output
                    rest -= output
                    given = min(rest, POWER, stored * EFFICIENCY)
                    stored -= given / EFFICIENCY
                    lost += rest - given
                    discharge += rest / EFFICIENCY
                    deepest, largest = max(deepest, discharge), max(largest, rest)
                hours += lost < 1e-9
            figures[start, repeat] = (hours, lost, deepest, largest, generated)
    return figures


def invented_record(rows: int) -> tuple[Any, Any]:
    """Give hourly sun behind clouds that last a day, and a restless load."""
    random = np.random.default_rng(1)
    clouds = np.repeat(random.uniform(0.1, 1, rows // 24), 24)
    sun = 5 * clouds * np.maximum(-np.cos(2 * np.pi * np.arange(rows) / 24), 0)
    return sun.round(3), np.exp(random.normal(0, 0.2, rows)).round(3)


def outage_row(session: Session, compiled: Any, fails: bool) -> Row:
    sun, load = invented_record(YEAR * (1 if fails else YEARS))
    file = FOLDER / f"outage-{len(sun)}.csv"
    table = np.column_stack([sun, load])
    np.savetxt(file, table, "%.3f", ",", header="sun (kW),load (kW)", comments="")
    repeats = REPEATS if fails else 1
    paths = (len(sun) - STEPS + 1) * repeats
    flags = {"series": file, "column": "sun", "load_column": "load", "step": "1h"}
    flags |= {"duration": STEPS, "reliability": 0.9, "generator_power": GENERATOR_POWER}
    flags |= {"generators": GENERATORS, "battery_energy": CAPACITY, "battery_power": POWER}
    flags |= {"charge_efficiency": EFFICIENCY, "discharge_efficiency": EFFICIENCY}
    if fails:
        flags |= {"start_failure": START_FAILURE, "mttf": MTTF, "paths": paths}
    ours = partial(session.run, "outage", **flags)
    expected = ours()["results"]["survival_probability"]["value"]
    chances = (START_FAILURE, 1 / MTTF) if fails else (0.0, 0.0)

    def with_numba() -> float:
        begin = time.perf_counter()
        figures = compiled(load - sun, repeats, *chances, np.random.default_rng(2))
        share = float(np.mean(figures[..., 0] == STEPS))
        seconds = time.perf_counter() - begin
        error = math.sqrt(2 * expected * (1 - expected) / paths) if fails else 1 / paths
        check_estimate("Numba: the chance of survival", share, expected, error)
        return 1e9 * seconds / (paths * STEPS)

    with_numba()
    runs: dict[str, Callable[[], float]] = {
        "firmwatt": lambda: cost_of(ours()),
        "Numba": with_numba,
    }
    samples = interleave(runs, session.rounds)
    measure = f"replay {'with' if fails else 'without'} failures against a Numba loop"
    leads = ratios(samples, "Numba", "firmwatt")
    return Row(measure, leads, detail=medians_text(samples, "ns"), samples=samples)


def outage(session: Session) -> Iterator[Row]:
    """Time firmwatt's whole study, with its error bars and its recommendation, against the loop."""
    import numba  # Only these rows wait for it to load.

    compiled = numba.njit(survivals)
    for fails in (False, True):
        yield outage_row(session, compiled, fails)
