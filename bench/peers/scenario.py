"""The default scenario as the hedge peers use it, and the check of their answers.

Power is in units of the demand, and starts at 1. With x = ln P, step k sells
Phi(d-) = (1 + erf(SLOPE[k] x + OFFSET[k])) / 2 units.
"""

import math
from typing import NamedTuple

import numpy as np

STEPS = 300
DEMAND = 25.0
MU = 0.1
SIGMA = 0.3
HORIZON = 5.0

DT = HORIZON / STEPS
DRIFT = (MU - SIGMA**2 / 2) * DT
VOLATILITY = SIGMA * math.sqrt(DT)
PORTFOLIO = math.erf(SIGMA * math.sqrt(HORIZON / 8))
WIDTH = SIGMA * np.sqrt(DT * np.arange(STEPS, 0, -1))
SLOPE = -1 / (WIDTH * math.sqrt(2))
OFFSET = -WIDTH / (2 * math.sqrt(2))

DTYPES = {"f64": "float64", "f32": "float32"}


class ErrorLaw(NamedTuple):
    """Of the hedge's error, in kW."""

    mean: float
    std: float
    excess_kurtosis: float


# From its closed form and a backward recursion.
ONE_PLANT = ErrorLaw(-0.00605385, 0.33289, 1.774)
# With a correlation of 0.5, from ten million paths.
FOUR_PLANTS = ErrorLaw(-0.00729, 0.25828, 1.92)
# The same for the energy that the reserve's battery gives, in kWh, from two million paths.
RESERVE_ENERGY = ErrorLaw(10.887, 14.452, 1.76)


class PeerError(Exception):
    """A contender could not be built or run, or gave a wrong answer."""


def check_estimate(what: str, value: float, expected: float, std_error: float) -> None:
    if not abs(value - expected) <= 5 * std_error:
        raise PeerError(f"{what} is {value:.6g}, not {expected:.6g} +/- {5 * std_error:.2g}")


def check_hedge(who: str, paths: int, mean: float, std: float, law: ErrorLaw = ONE_PLANT) -> None:
    of_mean = law.std / math.sqrt(paths)
    of_std = of_mean * math.sqrt(law.excess_kurtosis + 2) / 2
    check_estimate(f"{who}: the mean error", mean, law.mean, of_mean)
    check_estimate(f"{who}: the error's spread", std, law.std, of_std)
