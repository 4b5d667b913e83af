"""A caller's own policies and studies, each path's figures, comparisons and searches."""

import math

import firmwatt
import numpy as np
import pandas as pd
import pytest

SMALL = {"steps": 12, "paths": 5000, "quiet": True}
erfc = np.vectorize(math.erfc)


def paper_policy(hours, power):
    spread = 0.3 * np.sqrt(5 - hours)
    return -erfc((spread / 2 - np.log(25 / power) / spread) / math.sqrt(2)) / 2


def test_the_papers_policy_as_a_function_has_the_built_in_spread():
    own = firmwatt.hedge(holdings=paper_policy, paths=20_000, quiet=True)
    built_in = firmwatt.hedge(paths=20_000, quiet=True)
    assert own.error.std.value == pytest.approx(built_in.error.std.value, rel=0.005)
    assert own.parameters.policy == "table"


def test_a_table_may_be_a_function_an_array_or_a_frame():
    grid = {"holding_hours": [0, 2], "holding_powers": [10, 40]}
    by_function = firmwatt.hedge(holdings=lambda t, p: t / 8 - 10 / p, **grid, **SMALL)
    units = [[-1, -0.25], [-0.75, 0]]
    frame = pd.DataFrame({"hours": [0, 0, 2, 2], "power": [10, 40] * 2, "units": np.ravel(units)})
    assert firmwatt.hedge(holdings=np.array(units), **grid, **SMALL) == by_function
    assert firmwatt.hedge(holdings=frame, **SMALL) == by_function


@pytest.mark.parametrize(
    ("policy", "cause"),
    [(lambda t, p: p[:3], "shape"), (lambda t, p: p * np.nan, "gives nan"), (np.eye(2), "a row")],
)
def test_a_policy_that_cannot_be_tabulated_is_refused(policy, cause):
    with pytest.raises(ValueError, match=cause):
        firmwatt.hedge(holdings=policy, **SMALL)


def test_each_policy_runs_in_a_backtest():
    measured = firmwatt.paths(paths=1, steps=240)[0]
    test = {"step": "1min", "unit": "kW", "steps": 12, "paths": 5000, "demand": 25, "quiet": True}

    def errors(**policy):
        return firmwatt.backtest("hedge", measured, **test, **policy).to_pandas()["error"].tolist()

    nothing = {"holdings": lambda t, p: 0, "holding_hours": [0], "holding_powers": [1, 2]}
    assert errors(**nothing) == errors(hedge_policy="static") != errors()
    assert errors(hedge_policy="whalley-wilmott") == pytest.approx(errors(), abs=1e-9)
    assert np.mean(errors(exchange_loss=0.05)) < np.mean(errors())


def test_each_paths_figures_are_those_of_the_result():
    result = firmwatt.hedge(per_path=True, **SMALL)
    errors = result.per_path["error"]
    assert errors.mean() == pytest.approx(result.error.mean.value, abs=1e-12)
    assert errors.argmin() == result.worst_path
    assert firmwatt.hedge(**SMALL).per_path == {}


def test_evaluate_gives_the_figures_of_the_same_paths():
    power = firmwatt.paths(**SMALL)
    result = firmwatt.evaluate(
        lambda batch: {"peak": batch.max(axis=1), "dips": (batch < 15).any(axis=1)},
        per_path=True,
        **SMALL,
    )
    np.testing.assert_array_equal(result.per_path["peak"], power.max(axis=1))
    assert result.peak.std.value == pytest.approx(power.max(axis=1).std(ddof=1))
    assert result.dips.mean.value == (power < 15).any(axis=1).mean()
    np.testing.assert_array_equal(firmwatt.paths(first_path=4990, steps=12), power[4990:])


def test_a_functions_own_exception_reaches_the_caller():
    calls = []

    def failing(power):
        calls.append(len(power))
        if len(calls) > 3:
            raise ValueError("--my own words")
        return power[:, 0]

    with pytest.raises(ValueError, match=r"^--my own words$"):
        firmwatt.evaluate(failing, **SMALL)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda power: power.max(axis=0), "for each path"),
        (lambda power: {"x": power[:, 1] * np.inf}, "'x' is inf on path 0"),
        (lambda power: {"value": power[:, 1]}, "cannot name"),
    ],
)
def test_figures_that_cannot_be_used_are_refused(function, cause):
    with pytest.raises(ValueError, match=cause):
        firmwatt.evaluate(function, **SMALL)


def test_a_numba_function_gives_the_same_figures_and_its_exception():
    numba = pytest.importorskip("numba")
    signature = "void(CPointer(float64), intp, intp, CPointer(float64))"

    @numba.cfunc(signature)
    def last(power, points, paths, figures):
        if points == 2:
            raise ZeroDivisionError("one step")
        for path in range(paths):
            figures[path] = power[(points - 1) * paths + path]

    plain = firmwatt.evaluate(lambda power: {"end": power[:, -1]}, **SMALL)
    assert firmwatt.evaluate(last, figures=["end"], **SMALL) == plain
    with pytest.raises(ZeroDivisionError, match="one step"):
        firmwatt.evaluate(last, steps=1, paths=100)
    with pytest.raises(TypeError, match="signature"):
        firmwatt.evaluate(numba.cfunc("float64(float64)")(lambda x: x))


def test_compare_takes_policies_and_functions_as_cases():
    def holds_nothing(power):
        start = 25 * (1 - math.erfc(0.3 * math.sqrt(5 / 8)))
        return {"error": start - np.maximum(25 - power[:, -1], 0)}

    cases = [{"policy": "static"}, {"holdings": paper_policy, "label": "mine"}, holds_nothing]
    result = firmwatt.compare("hedge", case=cases, metric="error_std", **SMALL)
    assert result.cases[1].verdict.error_std.word == "better"
    assert abs(result.cases[2].difference.error.std) < 1e-9
    frame = result.to_pandas()
    assert frame["label"].tolist() == ["", "mine", "holds_nothing"]
    assert frame["difference_error_std"][1] == result.cases[1].difference.error.std.value


def test_optimize_gives_what_the_command_gives(command):
    problem = {"minimize": "error_std", "exchange_loss": 0.05, "steps": 6, "paths": 4096}
    result = firmwatt.optimize("hedge", vary={"band": (0.01, 1, "log")}, quiet=True, **problem)
    expected = command.json("optimize", "hedge", vary="band=0.01:1:log", **problem)
    best = expected["results"]["best"]
    best["warnings"] = list(map(command.with_keywords, best["warnings"]))
    assert result.to_dict()["results"] == expected["results"]
    assert list(result.to_pandas())[:2] == ["band", "paths"]
