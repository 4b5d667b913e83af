"""What `evaluate` makes of awkward functions and figures."""

import threading
import time

import firmwatt
import numpy as np
import pandas as pd
import pytest

SMALL = {"steps": 4, "paths": 5000, "quiet": True}
LIMIT = 0.01


def test_a_function_is_called_on_one_thread_at_a_time():
    buffer, threads = np.empty(1024), set()

    def ends(power):
        threads.add(threading.get_ident())
        buffer[: len(power)] = power[:, -1]
        time.sleep(0.002)
        return buffer[: len(power)]

    run = SMALL | {"paths": 30_000, "threads": 4}
    assert firmwatt.evaluate(ends, **run) == firmwatt.evaluate(lambda p: p[:, -1], **run)
    assert len(threads) > 2


def test_series_frames_and_masked_arrays_are_read():
    expected = firmwatt.evaluate(lambda power: power[:, -1], **SMALL)
    for function in (
        lambda power: pd.DataFrame(power).iloc[:, -1],
        lambda power: pd.Series(power[:, -1]).sort_values(),
        lambda power: pd.DataFrame({"figure": power[:, -1]}),
        lambda power: np.ma.masked_less(power[:, -1], 0),
    ):
        assert firmwatt.evaluate(function, **SMALL) == expected
    with pytest.raises(ValueError, match="masked"):
        firmwatt.evaluate(lambda power: np.ma.masked_less(power[:, -1], 6), **SMALL)


@pytest.mark.parametrize("scale", [1e-30, -1e-21, 1e-15, 1, 1e7, 2e8, -1e12, 1e30])
def test_a_quantile_of_any_magnitude_is_right_or_marked(scale):
    result = firmwatt.evaluate(lambda power: scale * power[:, -1], per_path=True, **SMALL)
    for quantile in result.figure.quantiles:
        expected = np.quantile(result.per_path["figure"], quantile.probability)
        assert quantile.reliable == (2**-64 < abs(expected) < 2**32)
        assert not quantile.reliable or abs(quantile - expected) < quantile.std_error
    assert any("other units" in w for w in result.warnings) == (not 1e-16 < abs(scale) < 1e8)


def test_numpy_loads_each_paths_figures_whatever_their_names(tmp_path):
    path, run = tmp_path / "x.npy", SMALL | {"paths": 40, "quantiles": []}
    for names in (["größte", "it's", 'a\\b"\n', "日"], ["it's"], [f"f{i}" for i in range(4000)]):

        def figures(power, names=names):
            return {name: power[:, -1] + i for i, name in enumerate(names)}

        result = firmwatt.evaluate(figures, per_path=path, **run)
        loaded = np.load(path)
        if len(names) > 100:
            assert any("a column for each figure" in warning for warning in result.warnings)
            columns = loaded.T
        else:
            columns = [loaded[name] for name in names]
        np.testing.assert_array_equal(
            columns, list(figures(firmwatt.paths(paths=40, steps=4)).values())
        )


def test_a_checkpoint_is_resumed_only_by_its_own_function(tmp_path, monkeypatch):
    def below(level):
        return lambda power: {"dark": power[:, -1] < level + LIMIT}

    run = SMALL | {"checkpoint": tmp_path / "run"}
    firmwatt.evaluate(below(2), **run)
    more = {"paths": 9000}
    assert firmwatt.evaluate(below(2), **run | more) == firmwatt.evaluate(below(2), **SMALL | more)
    # These agree on all but the rarest paths.
    for other in (below(1), lambda power: {"dark": power[:, -2] < 2.01}):
        with pytest.raises(ValueError, match="another function"):
            firmwatt.evaluate(other, **run | more)
    monkeypatch.setitem(globals(), "LIMIT", 0.02)
    with pytest.raises(ValueError, match="another function"):
        firmwatt.evaluate(below(2), **run | more)


def test_a_checkpoint_notices_an_array_that_changed_but_not_a_counter(tmp_path):
    weights, calls = np.ones(5), 0

    def total(power):
        nonlocal calls
        calls += 1
        return (power * weights).sum(axis=1)

    run = SMALL | {"checkpoint": tmp_path / "run"}
    assert firmwatt.evaluate(total, **run) == firmwatt.evaluate(total, **run)
    weights[2] = 3
    with pytest.raises(ValueError, match="another function"):
        firmwatt.evaluate(total, **run)


def test_a_checkpoint_tells_compiled_functions_apart(tmp_path):
    numba = pytest.importorskip("numba")

    def compiled(factor):
        @numba.cfunc("void(CPointer(float64), intp, intp, CPointer(float64))")
        def last(power, points, paths, figures):
            for path in range(paths):
                figures[path] = factor * power[(points - 1) * paths + path]

        return last

    run = SMALL | {"checkpoint": tmp_path / "run"}
    assert firmwatt.evaluate(compiled(1), **run) == firmwatt.evaluate(compiled(1), **run)
    with pytest.raises(ValueError, match="another function"):
        firmwatt.evaluate(compiled(2), **run)
