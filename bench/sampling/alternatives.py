"""Compares other ways to reach a rare shortfall of the default hedge, in NumPy.

Prints how many times fewer paths than plain Monte Carlo each needs for the same error. Each is
tried at several strengths. Usage: alternatives.py SHORTFALL_KW ITS_PROBABILITY
"""

import sys
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Array = NDArray[np.float64]
DEMAND, MU, SIGMA, STEPS, DT = 25, 0.1, 0.3, 300, 5 / 300
STEP_WIDTH = SIGMA * DT**0.5
PATHS, RUNS = 4096, 16


def value_and_units(level: Array, step: int) -> tuple[Array, Array]:
    width = max(STEP_WIDTH * (STEPS - step) ** 0.5, 1e-12)
    sold = ndtr(-level / width - width / 2)
    return ndtr(-level / width + width / 2) - np.exp(level) * sold, -sold


def estimate(
    seed: int, shortfall: float, *, pull: float = 0, widen: float = 0, split: float = 0
) -> Array:
    """Each path's share of the estimate.

    `pull` drifts towards the demand at the horizon, `widen` tilts a step's variance by the dollar
    gamma, and `split` resamples the paths every 5 steps by exp(split * their loss since).
    """
    random = np.random.default_rng(seed)
    level, loss, log_weight, last_loss = (np.zeros(PATHS) for _ in range(4))
    value, units = value_and_units(level, 0)
    drift = (MU - SIGMA**2 / 2) * DT
    for step in range(STEPS):
        left = STEPS - step
        width = STEP_WIDTH * left**0.5
        gamma = np.exp(-((width / 2 - level / width) ** 2) / 2) * STEP_WIDTH**2 / (2.5066 * width)
        spread = 1 / np.sqrt(np.maximum(1 - widen * gamma, 0.2))
        plain = random.standard_normal(PATHS)
        draw = spread * plain - pull * (level / (left + 4) + drift) / STEP_WIDTH
        log_weight += (plain**2 - draw**2) / 2 + np.log(spread)
        moved = level + drift + STEP_WIDTH * draw
        next_value, next_units = value_and_units(moved, step + 1)
        loss += next_value - value - units * (np.exp(moved) - np.exp(level))
        level, value, units = moved, next_value, next_units
        if split and step % 5 == 4 and left > 1:
            favour = np.exp(split * (loss - last_loss))
            log_weight += np.log(favour.mean() / favour)
            marks = (np.arange(PATHS) + random.random()) / PATHS * favour.sum()
            kept = np.minimum(np.searchsorted(np.cumsum(favour), marks), PATHS - 1)
            level, value, units = level[kept], value[kept], units[kept]
            loss, log_weight = loss[kept], log_weight[kept]
            last_loss = loss.copy()
    return np.where(loss > shortfall / DEMAND, np.exp(log_weight), 0)


def main() -> None:
    shortfall, chance = map(float, sys.argv[1:])
    methods = [partial(estimate, pull=pull) for pull in (0.5, 1)]
    methods += [partial(estimate, widen=widen) for widen in (90, 130)]
    methods += [partial(estimate, pull=1, widen=widen) for widen in (70, 100, 130)]
    methods += [partial(estimate, split=split) for split in (70, 100, 130)]
    for method in methods:
        runs = np.array([method(seed, shortfall) for seed in range(RUNS)])
        # Split paths depend on each other, so only whole runs are independent.
        split = "split" in method.keywords
        variance = PATHS * runs.mean(axis=1).var(ddof=1) if split else runs.var()
        gain = f"{chance / variance:.0f}" if variance > 0 else "unknown"
        hits = np.count_nonzero(runs)
        print(f"{method.keywords}: {runs.mean():.2e} from {hits} hits, gain {gain}", flush=True)


if __name__ == "__main__":
    main()
