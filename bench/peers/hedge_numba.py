"""Numba: fused loops over tiles, which LLVM vectorises if it has Intel's SVML to call."""

import math
from typing import Any

import numba
import numpy as np
from scenario import DRIFT, OFFSET, PORTFOLIO, SLOPE, VOLATILITY

TILE = 512

HAS_SVML = getattr(numba.config, "USING_SVML", False)
SLOW_PATH = "" if HAS_SVML else "this build has no SVML, so exp and erf are scalar calls"


def fill_errors(generator: Any, real: Any, slope: Any, offset: Any, result: Any) -> None:
    drift, volatility, half = real(DRIFT), real(VOLATILITY), real(0.5)
    for first in range(0, len(result), TILE):
        level = np.zeros(TILE, real)
        power = np.ones(TILE, real)
        portfolio = np.full(TILE, PORTFOLIO, real)
        for k in range(len(slope)):
            normals = generator.standard_normal(TILE, real)
            for i in range(TILE):
                sold = half + half * math.erf(slope[k] * level[i] + offset[k])
                level[i] += drift + volatility * normals[i]
                following = math.exp(level[i])
                portfolio[i] -= sold * (following - power[i])
                power[i] = following
        for i in range(TILE):
            result[first + i] = portfolio[i] - max(1 - power[i], 0)


compiled = numba.njit(fastmath=True, error_model="numpy")(fill_errors)


def errors(paths: int, dtype: Any) -> Any:
    result = np.empty(paths, dtype)
    generator = np.random.Generator(np.random.SFC64(1))
    compiled(generator, result.dtype.type, SLOPE.astype(dtype), OFFSET.astype(dtype), result)
    return result
