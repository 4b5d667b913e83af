"""JAX: one jitted scan over the steps of a tile, which XLA fuses and vectorises."""

import os
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from scenario import DRIFT, OFFSET, PORTFOLIO, SLOPE, STEPS, VOLATILITY

TILE = 8192

# XLA reads its flags when it first compiles.
os.environ["XLA_FLAGS"] = "--xla_cpu_prefer_vector_width=512"
configure: Any = jax.config.update
configure("jax_platforms", "cpu")
configure("jax_enable_x64", True)

SLOW_PATH = "in f64, XLA calls the scalar erf and log"


def tile_errors(tile: int, slope: Any, offset: Any) -> Any:
    def advance(state: Any, step: Any) -> Any:
        level, power, portfolio = state
        key, step_slope, step_offset = step
        sold = (1 + jax.lax.erf(step_slope * level + step_offset)) / 2
        level += DRIFT + VOLATILITY * jax.random.normal(key, (TILE,), level.dtype)
        following = jnp.exp(level)
        return (level, following, portfolio - sold * (following - power)), None

    keys = jax.random.split(jax.random.key(tile), STEPS)
    start = tuple(jnp.full(TILE, value, slope.dtype) for value in (0, 1, PORTFOLIO))
    (_, power, portfolio), _ = jax.lax.scan(advance, start, (keys, slope, offset))
    return portfolio - jnp.maximum(1 - power, 0)


compiled = jax.jit(tile_errors)


def errors(paths: int, dtype: Any) -> Any:
    slope, offset = jnp.asarray(SLOPE, dtype), jnp.asarray(OFFSET, dtype)
    return np.concatenate([compiled(tile, slope, offset) for tile in range(paths // TILE)])
