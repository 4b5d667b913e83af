"""A function for each command."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._calls import run, sample_paths
from ._keywords import declared
from ._results import Result, Validation

# The name of a study, or a function that `evaluate` would take.
Study = str | Callable[..., Any] | None


@declared
def hedge(**options: Any) -> Result:
    """Replicate the deficit at a future time, and measure the error.

    >>> result = hedge(sigma=0.4, paths=100_000)
    >>> spread, (low, high) = result.error.std.value, result.buffer.ci95
    """
    return run(Result, "hedge", options)


@declared
def reserve(**options: Any) -> Result:
    """Size a battery reserve for a sustained demand, and measure the mismatch.

    >>> lost = reserve(p0=15, tolerance=0.002, paths=100_000).unserved_energy.value
    """
    return run(Result, "reserve", options)


@declared
def allocate(**options: Any) -> Result:
    """Find the least variable mix of units that meets a demand, and simulate it.

    Lists and matrices may be NumPy arrays, and a frame may stand for any table.

    >>> allocate(means=[20, 30], covariance=[[4, 0], [0, 4]], paths=0).weights.round(6)
    array([0.5, 0.5])
    """
    return run(Result, "allocate", options)


@declared
def outage(**options: Any) -> Result:
    """Find how long a real site carries its load without the grid, and size its battery.

    `series` is a file, a pandas object with times as its index, or an array with `step`. `load`
    may be another. With `process="site"` a model is fitted to them, and simulated.

    >>> sun = np.tile(np.clip(np.sin(np.arange(24) / 24 * 2 * np.pi), 0, None), 60)
    >>> site = {"series": 3 * sun, "step": "1h", "unit": "kW", "demand": 0.5, "quiet": True}
    >>> hours = outage(battery_energy=4, **site).survival_hours.mean
    """
    return run(Result, "outage", options)


@declared
def paths(**options: Any) -> NDArray[np.float64]:
    """Sample the generation: a row for each path, and a column for each of the steps + 1 times.

    With `each_plant`, there is an axis for the plants between the two.

    >>> paths(paths=5, steps=12).shape
    (5, 13)
    """
    return sample_paths(options)


@declared
def evaluate(
    function: Any, *, figures: Any = None, quantiles: Any = None, **options: Any
) -> Result:
    """Run a study of your own on the paths, with error bars.

    `function` takes the generation, with a row for each path of a batch, and returns a dictionary
    of arrays with a number for each path. An array of booleans is an event. It may instead be a
    Numba cfunc, whose figures are named by `figures`. `quantiles` are the probabilities to report.
    With `each_plant`, the generation has a second axis, for the plants.

    >>> peak = evaluate(lambda power: {"peak": power.max(axis=1)}, steps=60, paths=10_000).peak.mean
    """
    own = {"function": function, "figures": figures, "quantiles": quantiles}
    return run(Result, "evaluate", options | own)


@declared
def sweep(study: Study = None, **options: Any) -> Result:
    """Run a study, such as "hedge", for many cases, on the same random numbers.

    `vary` maps each parameter to its values, or to a range such as "0.1:0.5:9". `case` is a list
    of dictionaries, and `cases` a frame or a file. A function that `evaluate` takes may stand for
    the study. Its further arguments, or those of a `holdings` function, can be varied too.

    >>> table = sweep("hedge", vary={"sigma": [0.2, 0.3]}, paths=100_000).to_pandas()
    """
    return run(Result, "sweep", options, study=study)


@declared
def compare(study: Study = None, **options: Any) -> Result:
    """Run a sweep's cases on the same paths, and judge each one's differences from the first.

    A case may hold `holdings`, as `hedge` takes it, or `function`, as `evaluate` does.

    >>> result = compare("hedge", case=[{"band": 0}, {"band": 0.05}], paths=100_000)
    >>> low, high = result.cases[1].difference.buffer.ci95
    """
    return run(Result, "compare", options, study=study)


@declared
def optimize(study: Study = None, **options: Any) -> Result:
    """Find the setting that makes a figure least or greatest, under limits on others.

    `vary` maps one to five parameters to ranges: (low, high), or (low, high, "log").
    As in `sweep`, the study and the parameters may be your own.

    >>> best = optimize("hedge", vary={"band": (0, 0.3)}, minimize="committed_power",
    ...                 exchange_loss=0.01, steps=50, paths=20_000).best
    """
    return run(Result, "optimize", options, study=study)


@declared
def validate(**options: Any) -> Validation:
    """Check the engine against independent references, on this machine.

    A failed check raises nothing: look at `passed` and `checks`.

    >>> validate(filter="allocate", paths=20_000).passed
    True
    """
    return run(Validation, "validate", options)


@declared
def reproduce(**options: Any) -> Result:
    """Test the paper's claims, and draw its figures again.

    `output` is a folder for the figures and their data. The result's `plot` draws any of them.

    >>> claims = reproduce(paths=4000).to_pandas()
    """
    return run(Result, "reproduce", options)


@declared
def fit(data: Any = None, **options: Any) -> Result:
    """Estimate drift and volatility from measured generation, and check the model.

    `data` is a file, a pandas series or frame with times as its index, or an array with `step`.
    With `process="site"`, the result's `parameters.site_model` is the model that the studies take.
    Several `columns` give `plants` and `correlations`, which the studies take too.

    >>> sigma = fit(paths(paths=1)[0], step="1min", unit="kW").gbm.sigma
    """
    return run(Result, "fit", options, data=data)


@declared
def backtest(policy: str | None = None, data: Any = None, **options: Any) -> Result:
    """Run "hedge", "reserve" or "outage" on measured generation, beside the model's prediction.

    `data` is as for `fit`. The first two need `steps`, and `hedge_policy` chooses the hedge's
    policy. "outage" tests the site model, and needs `demand` or a load.

    >>> measured = paths(paths=1)[0]
    >>> windows = backtest("hedge", measured, step="1min", unit="kW", steps=12).to_pandas()
    """
    return run(Result, "backtest", options, policy=policy, data=data)
