"""Times `firmwatt fit` on long exports against pandas.read_csv with date parsing.

firmwatt's time is that of the whole command, the fit included. pandas is told the format, and its
time is that of the one call. Memory is the peak of each process.
"""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

PANDAS = """
import sys, time, pandas
path, sep, decimal, form = sys.argv[1:]
start = time.perf_counter()
table = pandas.read_csv(path, sep=sep, decimal=decimal, parse_dates=["time"], date_format=form)
seconds = time.perf_counter() - start
assert table["time"].dtype.kind == "M"
print(seconds, table["power"].mean(), pandas.__version__)
"""


@dataclass(frozen=True)
class Style:
    name: str
    separator: str
    decimal: str
    day_format: str


STYLES = [Style("ISO", ",", ".", "%Y-%m-%d"), Style("day first", ";", ",", "%d.%m.%Y")]


def write_export(path: Path, style: Style, rows: int) -> None:
    rng = random.Random(1)
    clocks = [f"{minute // 60:02}:{minute % 60:02}:00" for minute in range(1440)]
    with path.open("w") as file:
        file.write(f"time{style.separator}power\n")
        for first in range(0, rows, 1440):
            day = (date(2010, 1, 1) + timedelta(days=first // 1440)).strftime(style.day_format)
            for clock in clocks[: rows - first]:
                value = f"{rng.uniform(100, 5000):.2f}".replace(".", style.decimal)
                file.write(f"{day} {clock}{style.separator}{value}\n")


def measure(words: list[str]) -> tuple[str, float, float]:
    """The output, the seconds and the peak megabytes of a process."""
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{words[0]} failed")
    return output, time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def compare(command: str, path: Path, style: Style, rows: int, repeats: int) -> str:
    write_export(path, style, rows)
    fit = [command, "fit", str(path), "--column", "power", "--format", "json", "--quiet"]
    form = f"{style.day_format} %H:%M:%S"
    peer = [sys.executable, "-c", PANDAS, str(path), style.separator, style.decimal, form]
    ours, theirs = [], []
    for _ in range(repeats):
        output, seconds, our_memory = measure(fit)
        ours.append(seconds)
        series = json.loads(output)["results"]["series"]
        output, _, their_memory = measure(peer)
        their_seconds, mean, version = output.split()
        theirs.append(float(their_seconds))
        if series["rows"] != rows or not math.isclose(series["mean"], float(mean)):
            sys.exit(f"firmwatt read {series}, but pandas has the mean {mean}")
    ratio = statistics.median(b / a for a, b in zip(ours, theirs, strict=True))
    return (
        f"| {style.name} | {rows:,} | {statistics.median(ours):.2f} s, {our_memory:.0f} MB "
        f"| {statistics.median(theirs):.2f} s, {their_memory:.0f} MB ({version}) | {ratio:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/time-series-load", description=__doc__)
    parser.add_argument("--command", required=True, help="the firmwatt to time")
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if options.rows < 1000 or options.repeats < 1:
        parser.error("give at least 1000 rows and 1 repeat")
    print("| Times | Rows | firmwatt | pandas | Ratio |\n|---|---|---|---|---|")
    cases = [(STYLES[0], options.rows // part) for part in (4, 2, 1)] + [(STYLES[1], options.rows)]
    with tempfile.TemporaryDirectory() as folder:
        for style, rows in cases:
            path = Path(folder) / "export.csv"
            print(compare(options.command, path, style, rows, options.repeats), flush=True)


if __name__ == "__main__":
    main()
