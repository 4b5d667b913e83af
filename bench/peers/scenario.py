"""The default scenario as the hedge peers use it, and the check of their answers.

Power is in units of the demand, and starts at 1. With x = ln P, step k sells
Phi(d-) = (1 + erf(SLOPE[k] x + OFFSET[k])) / 2 units.
"""

import math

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

# The law of the error in kW, from its closed form and a backward recursion.
ERROR_MEAN = -0.00605385
ERROR_STD = 0.33289
ERROR_EXCESS_KURTOSIS = 1.774


class PeerError(Exception):
    """A contender could not be built or run, or gave a wrong answer."""


def check_estimate(what: str, value: float, expected: float, std_error: float) -> None:
    if not abs(value - expected) <= 5 * std_error:
        raise PeerError(f"{what} is {value:.6g}, not {expected:.6g} +/- {5 * std_error:.2g}")


def check_hedge(who: str, paths: int, mean: float, std: float) -> None:
    of_mean = ERROR_STD / math.sqrt(paths)
    of_std = of_mean * math.sqrt(ERROR_EXCESS_KURTOSIS + 2) / 2
    check_estimate(f"{who}: the mean error", mean, ERROR_MEAN, of_mean)
    check_estimate(f"{who}: the error's spread", std, ERROR_STD, of_std)
