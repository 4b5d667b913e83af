"""Print examples/synthetic-clinic.csv: an invented year of a rural clinic's load."""

import math
import random
from datetime import timedelta

from make_synthetic_home import HOURS, START
from make_synthetic_meter import normal


def main() -> None:
    """Add a working day and lit evenings to the fridges and the ward, which never rest."""
    bits = random.Random(2)
    print("# SYNTHETIC DATA, not measured. Made by make_synthetic_clinic.py.")
    print("Time,Load (kW)")
    bustle = 0.0
    for hour in range(HOURS):
        time = START + timedelta(hours=hour)
        bustle = 0.7 * bustle + 0.1 * normal(bits)
        is_open = time.weekday() < 6 and 8 <= time.hour < 17
        load = 0.7 + (1.1 if is_open else 0) + (0.4 if 18 <= time.hour < 23 else 0)
        print(f"{time:%Y-%m-%d %H:%M},{load * math.exp(bustle):.2f}")


if __name__ == "__main__":
    main()
