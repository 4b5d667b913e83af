"""A function for each command."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import Arguments, as_text
from ._data import in_order_of_names, with_every_column
from ._keywords import declared
from ._results import Pages, Result, Validation
from ._running import Progress, pass_on, watch

Kind = TypeVar("Kind", bound=Result)


@contextlib.contextmanager
def _arguments(command: str, options: dict[str, Any]) -> Iterator[tuple[Arguments, Progress]]:
    with contextlib.closing(Arguments(command)) as arguments:
        for name, value in in_order_of_names(options).items():
            if name not in ("progress", "quiet"):
                arguments.add(name, value)
        try:
            yield arguments, options.get("progress", False if options.get("quiet") else None)
        except ValueError as error:
            raise ValueError(arguments.without_lent_paths(str(error))) from None


def _run(kind: type[Kind], command: str, options: dict[str, Any], **words: Any) -> Kind:
    with _arguments(command, options) as (arguments, progress):
        for name, word in words.items():
            if word is not None:
                arguments.words.append(
                    arguments.file(name, word) if name == "data" else as_text(word)
                )
        call = arguments.call()
        succeeded, output = watch(call, call.run, progress)
        if not succeeded and kind is not Validation:
            raise ValueError(call.messages()[-1])
    tidy = arguments.without_lent_paths
    warnings = pass_on(map(tidy, call.messages()), bool(options.get("quiet")), callers=2)

    def draw() -> Pages | None:
        pages = watch(call, call.html, progress=False)
        return pages and (tidy(pages[0]), tidy(pages[1]))

    return kind(json.loads(tidy(output)), warnings, draw)


@declared
def hedge(**options: Any) -> Result:
    """Replicate the deficit at a future time, and measure the error.

    >>> result = hedge(sigma=0.4, paths=100_000)
    >>> spread, (low, high) = result.error.std.value, result.buffer.ci95
    """
    return _run(Result, "hedge", options)


@declared
def reserve(**options: Any) -> Result:
    """Size a battery reserve for a sustained demand, and measure the mismatch.

    >>> lost = reserve(p0=15, tolerance=0.002, paths=100_000).unserved_energy.value
    """
    return _run(Result, "reserve", options)


@declared
def allocate(**options: Any) -> Result:
    """Find the least variable mix of units that meets a demand, and simulate it.

    Lists and matrices may be NumPy arrays, and a pandas frame may stand for any table.

    >>> allocate(means=[20, 30], covariance=[[4, 0], [0, 4]], paths=0).weights.round(6)
    array([0.5, 0.5])
    """
    return _run(Result, "allocate", with_every_column(options))


@declared
def paths(**options: Any) -> NDArray[np.float64]:
    """Sample the generation: a row for each path, and a column for each of the steps + 1 times.

    >>> paths(paths=5, steps=12).shape
    (5, 13)
    """
    with _arguments("paths", options) as (arguments, progress):
        call = arguments.call()
        values = watch(call, call.sample_paths, progress)
    messages = map(arguments.without_lent_paths, call.messages())
    pass_on(messages, bool(options.get("quiet")), callers=1)
    return values


@declared
def sweep(study: str | None = None, **options: Any) -> Result:
    """Run "hedge", "reserve" or "allocate" for many cases, on the same random numbers.

    `vary` maps each parameter to its values, or to a range such as "0.1:0.5:9". `case` is a list
    of dictionaries, and `cases` a frame or a file.

    >>> table = sweep("hedge", vary={"sigma": [0.2, 0.3]}, paths=100_000).to_pandas()
    """
    return _run(Result, "sweep", options, study=study)


@declared
def validate(**options: Any) -> Validation:
    """Check the engine against independent references, on this machine.

    A failed check raises nothing: look at `passed` and `checks`.

    >>> validate(filter="allocate", paths=20_000).passed
    True
    """
    return _run(Validation, "validate", options)


@declared
def fit(data: Any = None, **options: Any) -> Result:
    """Estimate drift and volatility from measured generation, and check the model.

    `data` is a file, a pandas series or frame with times as its index, or an array with `step`.

    >>> sigma = fit(paths(paths=1)[0], step="1min", unit="kW").gbm.sigma
    """
    return _run(Result, "fit", options, data=data)


@declared
def backtest(policy: str | None = None, data: Any = None, **options: Any) -> Result:
    """Run "hedge" or "reserve" on measured generation, beside the model's prediction.

    `data` is as for `fit`. `steps` is needed.

    >>> measured = paths(paths=1)[0]
    >>> windows = backtest("hedge", measured, step="1min", unit="kW", steps=12).to_pandas()
    """
    return _run(Result, "backtest", options, policy=policy, data=data)
