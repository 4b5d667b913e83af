"""NumPy and SciPy: in-place ufuncs over tiles that stay in cache."""

from typing import Any

import numpy as np
from scenario import DRIFT, OFFSET, PORTFOLIO, SLOPE, VOLATILITY
from scipy.special import erf

TILE = 8192

SLOW_PATH = "its normals and SciPy's erf are scalar loops"


def errors(paths: int, dtype: Any) -> Any:
    generator = np.random.Generator(np.random.SFC64(1))
    result = np.empty(paths, dtype)
    for first in range(0, paths, TILE):
        level, work, sold, twice_gains = np.zeros((4, min(TILE, paths - first)), dtype)
        power = np.ones_like(level)
        for slope, offset in zip(SLOPE.tolist(), OFFSET.tolist(), strict=True):
            np.multiply(level, slope, out=sold)
            sold += offset
            erf(sold, out=sold)
            sold += 1
            generator.standard_normal(dtype=dtype, out=work)
            work *= VOLATILITY
            work += DRIFT
            level += work
            np.exp(level, out=work)
            power -= work
            power *= sold
            twice_gains += power
            power, work = work, power
        result[first : first + TILE] = PORTFOLIO + twice_gains / 2 - np.maximum(1 - power, 0)
    return result
