#!/usr/bin/env python3
"""How often total_ci95 holds the truth, over many records.

With no file, it fits simulated records of each parametric process, and judges the hedge's committed
power. With hourly files of many years, it fits the site model to each year, and judges the outage's
sizes by a replay of the other years, which NumPy works out.
"""

import argparse
import itertools
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from command import COMMAND, run

STEP = 0.25
WORLDS: dict[str, dict[str, float]] = {
    "gbm": {"mu": 0.045, "sigma": 0.3},
    "mean-reverting": {"reversion": 0.5, "long-run-power": 25, "sigma": 0.3},
    "jump": {"mu": 0.035, "sigma": 0.2, "jump-rate": 0.4, "jump-mean": -0.2, "jump-std": 0.2},
}
LEVELS = (0.9, 0.95, 0.99)


def fit(readings: "pd.Series[float]", options: str, folder: Path) -> Path | None:
    """The config that fit writes, or None if it finds no such process in the readings."""
    readings.rename("power (kW)").to_csv(folder / "record.csv", index_label="time")
    config = folder / "fit.toml"
    words = f"fit {folder / 'record.csv'} {options} --output {config} --quiet".split()
    done = subprocess.run([COMMAND, *words], check=False, capture_output=True)
    return config if done.returncode == 0 else None


def simulated_record(process: str, count: int, seed: int) -> "pd.Series[float]":
    world = WORLDS[process]
    random = np.random.default_rng(seed)
    noise = world["sigma"] * random.standard_normal(count)
    if process == "mean-reverting":
        rate = world["reversion"]
        decay = np.exp(-rate * STEP)
        moves = noise * np.sqrt((1 - decay**2) / (2 * rate))
        levels = np.array(list(itertools.accumulate(moves, lambda x, move: decay * x + move)))
    else:
        rate, mean, std = (world.get(f"jump-{name}", 0) for name in ("rate", "mean", "std"))
        jumps = random.poisson(rate * STEP, count)
        drift = world["mu"] - world["sigma"] ** 2 / 2 - rate * np.expm1(mean + std**2 / 2)
        moves = drift * STEP + noise * STEP**0.5 + random.normal(jumps * mean, std * jumps**0.5)
        levels = np.cumsum(moves)
    times = pd.date_range("2024-01-01", periods=count, freq=pd.Timedelta(hours=STEP))
    return pd.Series(25 * np.exp(levels), times)


def judge_processes(records: int, folder: Path) -> None:
    hedge = "hedge --p0 25 --demand 25 --steps 20 --paths 3e5 --threads 1"
    for (process, world), count in itertools.product(WORLDS.items(), (101, 2000)):
        rows = []
        for seed in range(records):
            record = simulated_record(process, count, seed)
            if not (config := fit(record, f"--process {process} --floor 0", folder)):
                continue
            found = run(f"{hedge} --config {config}")
            # The truth is what the same controller needs in the true world.
            belief = found["parameters"].get("policy_sigma") or found["parameters"]["sigma"]
            flags = " ".join(f"--{name} {value}" for name, value in world.items())
            true = run(f"{hedge} --process {process} {flags} --policy-sigma {belief} --seed 2")
            truth = true["results"]["committed_power"]["value"]
            rows.append(scores(found["results"]["committed_power"], truth))
        print(f"| {process} | {count} | {len(rows)} | {summary(rows)} |", flush=True)


def scores(estimate: Any, truth: float) -> list[float]:
    """Whether each interval holds the truth, the total one's half-width, and the error."""
    low, high = np.array(estimate.get("total_ci95", [None, None]), float)
    own = np.array(estimate["ci95"], float)
    slack = 1e-9 * truth
    return [
        own[0] - slack <= truth <= own[1] + slack,
        low - slack <= truth <= high + slack,
        (high - low) / 2 / estimate["value"],
        estimate["value"] / truth - 1,
    ]


def summary(rows: list[list[float]]) -> str:
    own, total, width, error = np.array(rows, float).T[:4]
    return (
        f"{own.mean():.1%} | {total.mean():.1%} | {np.nanmedian(width):.1%} | {error.mean():+.1%}"
    )


def deepest_discharges(net: Any, hours: int, power: float = np.inf) -> Any:
    """For each start. It is infinite where the load passes the battery's power."""
    flow = np.where(net > power, np.inf, np.maximum(net, -power))
    starts = len(net) - hours + 1
    drawn, deepest = np.zeros(starts), np.zeros(starts)
    for hour in range(hours):
        np.maximum(drawn + flow[hour : hour + starts], 0, out=drawn)
        np.maximum(deepest, drawn, out=deepest)
    return deepest


def judge_site(path: str, scales: list[float], folder: Path) -> None:
    power = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    years = pd.DatetimeIndex(power.index).year.to_numpy()
    rows: dict[tuple[float, int], list[list[float]]] = {}
    for year in np.unique(years):
        config = fit(power[years == year], "--process site", folder)
        for scale, hours in itertools.product(scales, (24, 72)):
            net = 1 - scale * power.to_numpy()
            others = (years[: 1 - hours] != year) & (years[hours - 1 :] != year)
            needs = deepest_discharges(net, hours)[others]
            for level in LEVELS:
                found = run(
                    f"outage --config {config} --demand 1 --scale {scale} --duration {hours} "
                    f"--reliability {level} --paths 1e5 --precision f32 --threads 1"
                )["results"]
                reached = False
                if size := found.get("recommended"):
                    limited = deepest_discharges(net, hours, size["battery_power"])[others]
                    reached = np.mean(limited <= size["battery_energy"] * (1 + 1e-9)) >= level
                row = scores(found["energy_needed"], np.quantile(needs, level))
                rows.setdefault((scale, hours), []).append([*row, reached])
    for (scale, hours), some in rows.items():
        reaching = np.mean([row[-1] for row in some])
        print(f"| {Path(path).name} | {scale:g} | {hours} | {summary(some)} | {reaching:.1%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", help="CSV of times and the output of a 1 kW plant")
    parser.add_argument("--scale", type=float, nargs="+", default=[8], help="kW, for a 1 kW load")
    parser.add_argument("--records", type=int, default=200)
    given = parser.parse_args()
    columns = "ci95 holds | total_ci95 holds | Median half-width | Mean error"
    with tempfile.TemporaryDirectory() as folder:
        if given.file:
            print(f"| Site | Plant | Hours | {columns} | Recommended is enough |\n" + "|---" * 8)
            judge_site(given.file, given.scale, Path(folder))
        else:
            print(f"| Process | Readings | Fitted | {columns} |\n" + "|---" * 7)
            judge_processes(given.records, Path(folder))


if __name__ == "__main__":
    main()
