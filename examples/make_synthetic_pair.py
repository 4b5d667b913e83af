"""Write an invented plant and load in the current folder, as two different makers would.

synthetic-pvgis.csv is laid out as the hourly series of PVGIS: watts in UTC, for 2019.
synthetic-utility.csv is a utility's export for 2023: kWh in each half hour, on Athens' clocks.
"""

import math
import random
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

from make_synthetic_home import HOURS, clear_sky, usual_load
from make_synthetic_meter import normal

NOTE = "SYNTHETIC DATA: not measured. Made by make_synthetic_pair.py"
STANDARD_TIME = timezone(timedelta(hours=2))


def plant(bits: random.Random) -> list[str]:
    """Give the lines of the plant's file. The site's sun is two hours ahead of UTC."""
    lines = [NOTE, "Latitude (decimal degrees):\t38.000", "Longitude (decimal degrees):\t28.000"]
    lines += ["Radiation database:\tnone; invented in the layout of PVGIS", "", "time,P"]
    front = 0.0
    for hour in range(HOURS):
        front = 0.97 * front + 0.35 * normal(bits)
        watts = 1000 * clear_sky(hour + 2) * (0.1 + 0.9 / (1 + math.exp(-1.5 - front)))
        time = datetime(2019, 1, 1, 0, 10, tzinfo=timezone.utc) + timedelta(hours=hour)
        lines.append(f"{time:%Y%m%d:%H%M},{watts:.0f}")
    return [*lines, "", "P: PV system power (W)"]


def load(bits: random.Random) -> list[str]:
    """Give the lines of the meter's file, whose clock skips an hour and repeats another."""
    lines = [NOTE, "Date,Start time,Usage (kWh)"]
    habits = 0.0
    for half in range(2 * HOURS):
        habits = 0.8 * habits + 0.2 * normal(bits)
        time = datetime(2023, 1, 1, tzinfo=STANDARD_TIME) + timedelta(hours=half / 2)
        clock = time.astimezone(ZoneInfo("Europe/Athens"))
        energy = usual_load(24 * (half // 48) + clock.hour) * math.exp(habits) / 2
        lines.append(f"{clock:%d/%m/%Y,%H:%M},{energy:.2f}")
    return lines


def main() -> None:
    """Write both files."""
    bits = random.Random(2)
    for name, lines in (("pvgis", plant(bits)), ("utility", load(bits))):
        Path(f"synthetic-{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
