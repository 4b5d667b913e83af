"""OpenTURNS' subset sampling on a rare shortfall of the default hedge, with the hedge in NumPy."""

import time
from typing import Any

import numpy as np
import openturns as ot
from scenario import DEMAND, DRIFT, OFFSET, PORTFOLIO, SLOPE, STEPS, VOLATILITY
from scipy.special import erf

PATHS_PER_LEVEL = 10_000


def errors(normals: Any) -> Any:
    """In kW, for a row of draws for each path."""
    levels = np.cumsum(DRIFT + VOLATILITY * np.asarray(normals), axis=1)
    levels = np.column_stack([np.zeros(len(levels)), levels])
    powers = np.exp(levels)
    sold = (1 + erf(SLOPE * levels[:, :-1] + OFFSET)) / 2
    portfolio = PORTFOLIO - (sold * np.diff(powers)).sum(axis=1)
    return DEMAND * (portfolio - np.maximum(1 - powers[:, -1], 0))[:, None]


def chance_of_shortfall(shortfall: float, seed: int) -> tuple[float, float, float]:
    """The chance, the standard error that OpenTURNS gives it, and the seconds that it took."""
    ot.RandomGenerator.SetSeed(seed)
    begin = time.perf_counter()
    hedge = ot.PythonFunction(STEPS, 1, func_sample=errors)
    error = ot.CompositeRandomVector(hedge, ot.RandomVector(ot.Normal(STEPS)))
    sampling = ot.SubsetSampling(ot.ThresholdEvent(error, ot.Less(), -shortfall))
    sampling.setBlockSize(1000)
    sampling.setMaximumOuterSampling(PATHS_PER_LEVEL // 1000)
    sampling.run()
    result = sampling.getResult()
    seconds = time.perf_counter() - begin
    return result.getProbabilityEstimate(), result.getStandardDeviation(), seconds
