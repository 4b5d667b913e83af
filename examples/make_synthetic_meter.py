"""Print examples/synthetic-meter.csv: four invented weeks of two small wind turbines."""

import math
import random
from datetime import datetime, timedelta

START = datetime.fromisoformat("2024-03-01 00:00")
STEP = timedelta(minutes=15)
ROWS = 28 * 96 + 1
LOGGER_OFF = range(1000, 1010)
UNREADABLE = 1500


def normal(bits: random.Random) -> float:
    """Draw from random() alone, whose sequence is the same in every Python release."""
    radius = math.sqrt(-2 * math.log(1 - bits.random()))
    return radius * math.cos(2 * math.pi * bits.random())


def power(speed: float, rated: float) -> float:
    """Follow a smooth power curve, in kW, from a wind speed in m/s."""
    return rated * math.tanh((speed / 11) ** 3) if speed > 3 else 0.0


def main() -> None:
    """Let slow shared weather and quick local gusts set each turbine's wind."""
    bits = random.Random(1)
    print("# SYNTHETIC DATA, not measured. Made by make_synthetic_meter.py.")
    print("Time,Hill (kW),Shore (kW)")
    weather = 0.0
    gusts = [0.0, 0.0]
    for row in range(ROWS):
        weather = 0.99 * weather + 0.03 * normal(bits)
        cells = []
        for unit, (speed, rated) in enumerate([(8.0, 100.0), (9.0, 80.0)]):
            squall = 5 if bits.random() < 0.03 else 1
            gusts[unit] = 0.95 * gusts[unit] + 0.04 * squall * normal(bits)
            cells.append(f"{power(speed * math.exp(weather + gusts[unit]), rated):.1f}")
        if row == UNREADABLE:
            cells[0] = "N/A"
        if row not in LOGGER_OFF:
            print(f"{START + row * STEP:%Y-%m-%d %H:%M}", *cells, sep=",")


if __name__ == "__main__":
    main()
