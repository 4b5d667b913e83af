"""A caller's own policy or study in sweeps, comparisons and searches, and no-trade bands."""

import firmwatt
import numpy as np
import pandas as pd
import pytest

SMALL = {"steps": 12, "paths": 3000, "quiet": True}


def ramp(hours, power, horizon, width, lean=0.5):
    return np.clip((power - 25) / (width * np.sqrt(horizon - hours) + 1) - lean, -1, 0)


def banded(hours, power, reach=0.05):
    middle = ramp(hours, power, 5, 8)
    return middle - reach, middle + reach


def shortfall(power, level, p0):
    return {"gap": np.maximum(level - power[:, -1], 0), "ratio": power[:, -1] / p0}


@pytest.mark.parametrize("seed", range(6))
def test_every_case_of_a_sweep_with_a_function_is_its_single_run(seed):
    random = np.random.default_rng(seed)
    ranges = {"horizon": (2, 24), "p0": (5, 80), "sigma": (0.1, 0.5), "lean": (0, 1)}
    vary = {name: random.uniform(*ranges[name], 2) for name in random.permutation([*ranges])[:2]}
    vary |= {"width": random.uniform(1, 20, 2)}
    run = SMALL | {"seed": seed, "process": ["gbm", "jump", "mean-reverting"][seed % 3]}
    for command in (firmwatt.sweep, firmwatt.compare):
        cases = command("hedge", holdings=ramp, vary=vary, **run).cases
        assert len(cases) == 8
        for case in cases:
            setting = {name: case.parameters[name] for name in vary}
            assert firmwatt.hedge(holdings=ramp, **setting, **run) == case.results.to_dict()
    for case in firmwatt.sweep(shortfall, vary={"level": [20, 30], "p0": [15, 25]}, **run).cases:
        setting = {name: case.parameters[name] for name in ("level", "p0")}
        assert firmwatt.evaluate(shortfall, **setting, **run) == case.results.to_dict()


def test_a_function_gets_its_own_and_the_studys_parameters():
    plain = firmwatt.hedge(holdings=lambda t, p: ramp(t, p, 3, 6, 0.4), horizon=3, **SMALL)
    assert firmwatt.hedge(holdings=ramp, horizon=3, width=6, lean=0.4, **SMALL) == plain
    listed = [{"holdings": ramp, "width": 6, "lean": 0.4}, {"holdings": ramp, "width": 6}]
    found = firmwatt.sweep("hedge", case=listed, vary={"horizon": [5, 3]}, **SMALL)
    assert found.cases[1].results == plain.to_dict()["results"]
    assert found.to_pandas()["lean"].tolist() == [0.4, 0.4, 0.5, 0.5]
    ends = firmwatt.paths(p0=10, **SMALL)[:, -1]
    own = firmwatt.evaluate(shortfall, level=20, p0=10, **SMALL)
    assert own.gap.mean.value == pytest.approx(np.maximum(20 - ends, 0).mean())
    assert own.ratio.mean.value == pytest.approx(ends.mean() / 10)


def test_a_missing_or_hidden_parameter_is_named():
    with pytest.raises(ValueError, match="argument width has no value"):
        firmwatt.hedge(holdings=ramp, **SMALL)
    with pytest.raises(ValueError, match="'widht' is not a parameter.*width"):
        firmwatt.sweep("hedge", holdings=ramp, vary={"widht": [1, 2]}, **SMALL)
    with pytest.warns(firmwatt.ResultWarning, match="keeps its default"):
        firmwatt.sweep("hedge", holdings=lambda t, p, sigma=1: 0, vary={"sigma": [0.1]}, **SMALL)


def test_a_policy_with_one_table_repeats_without_its_function(tmp_path):
    path = tmp_path / "run.json"
    shared = {"holdings": ramp, "width": 6, "vary": {"band": [0, 0.1]}}
    for options in (shared, {"case": [{}, {"holdings": banded, "label": "band"}]}):
        first = firmwatt.compare("hedge", **options, **SMALL)
        path.write_text(first.to_json())
        again = firmwatt.compare(config=path, quiet=True)
        assert [case.results for case in again.cases] == [case.results for case in first.cases]


def test_a_sweeps_checkpoint_refuses_another_policy(tmp_path):
    run = {"vary": {"width": [4, 8]}, "checkpoint": tmp_path / "run", **SMALL}
    first = firmwatt.sweep("hedge", holdings=ramp, **run)
    assert firmwatt.sweep("hedge", holdings=ramp, **run) == first
    with pytest.raises(ValueError, match="holding_units"):
        firmwatt.sweep("hedge", holdings=ramp, lean=0.3, **run)


def test_the_best_width_holds_on_other_paths():
    run = SMALL | {"holdings": ramp, "paths": 8192}
    best = firmwatt.optimize("hedge", vary={"width": (1, 60)}, minimize="error_std", **run).best
    width = best.parameters.width
    others = {"width": [width, width / 2, width * 2]}
    check = firmwatt.compare("hedge", vary=others, metric="error_std", seed=77, **run)
    assert [case.verdict.error_std.word for case in check.cases[1:]] == ["worse", "worse"]


def test_a_study_of_ones_own_is_optimised():
    def loss(power, guess, shift: int = 0):
        assert type(shift) is int
        return {"loss": (np.log(power[:, -1]) - guess) ** 2 + (shift - 3) ** 2}

    vary = {"guess": (0, 6), "shift": (-5, 9)}
    found = firmwatt.optimize(loss, vary=vary, minimize="loss_mean", steps=1, paths=20_000)
    # The least mean square lies at the mean, whose standard error here is 0.005.
    assert found.best.parameters.guess == pytest.approx(np.log(25) + 0.055 * 5, abs=0.03)
    assert found.best.parameters.shift == 3


def test_a_minus_after_a_figure_of_ones_own_gets_a_hint():
    with pytest.raises(ValueError, match="put spaces around the minus"):
        firmwatt.optimize(shortfall, vary={"level": (9, 30)}, minimize="gap_mean-level", paths=99)


def test_a_study_of_ones_own_is_compared_at_any_quantile():
    def end(power, factor=1):
        return {"end": factor * power[:, -1]}

    run = {"steps": 1, "paths": 100_000, "metric": "end_quantiles_0.999", "quiet": True}
    found = firmwatt.compare(end, vary={"factor": [1, 2]}, **run)
    listed = firmwatt.compare(case=[end, {"function": end, "factor": 2}], **run)
    exact = 25 * np.exp(0.055 * 5 + 0.3 * np.sqrt(5) * 3.090232)
    for result in (found, listed):
        difference = result.cases[1].difference.end.quantiles[-1]
        assert abs(difference - exact) < 4 * difference.std_error
        assert result.cases[1].verdict["end_quantiles_0.999"].word == "higher"


def test_a_band_is_followed_as_plain_bookkeeping_follows_it():
    run = SMALL | {"exchange_loss": 0.02, "per_path": True}

    def edges(hours, power):
        middle = -0.5 + 0.2 * np.log(power / 25)
        return middle - 0.01 * hours, middle + 0.05

    power = firmwatt.paths(**SMALL)
    result = firmwatt.hedge(holdings=edges, **run)
    units = np.mean(edges(0, power[:, 0]), axis=0)
    portfolio = result.initial.portfolio + units * (power[:, 1] - power[:, 0])
    for step in range(1, 12):
        moved = np.clip(units, *edges(step * 5 / 12, power[:, step]))
        portfolio -= 0.02 * abs(moved - units) * power[:, step]
        units = moved
        portfolio += units * (power[:, step + 1] - power[:, step])
    errors = portfolio - np.maximum(25 - power[:, -1], 0)
    np.testing.assert_allclose(result.per_path["error"], errors, atol=1e-9)
    staged = firmwatt.hedge(holdings=edges, battery_use=True, **run)
    np.testing.assert_allclose(staged.per_path["error"], errors, atol=1e-9)


def test_a_band_may_be_a_function_arrays_or_a_file(command, tmp_path):
    grid = {"holding_hours": [0, 2], "holding_powers": [10, 40]}
    hours, power = np.meshgrid(*grid.values(), indexing="ij")
    low, high = banded(hours, power)
    expected = firmwatt.hedge(holdings=banded, **grid, **SMALL)
    assert firmwatt.hedge(holdings=(low, high), **grid, **SMALL) == expected
    columns = {"hours": hours, "power": power, "low": low, "high": high}
    frame, path = pd.DataFrame({k: v.ravel() for k, v in columns.items()}), tmp_path / "band.csv"
    frame.to_csv(path, index=False)
    assert expected == command.json("hedge", holdings=path, steps=12, paths=3000)["results"]
    cases = firmwatt.sweep("hedge", case=[{"holdings": path}], **SMALL).cases
    assert expected == cases[0].results.to_dict()
    with pytest.raises(ValueError, match="low edge"):
        firmwatt.hedge(holdings=frame.assign(low=1), **SMALL)
    with pytest.raises(ValueError, match="low edge"):
        firmwatt.hedge(holdings=banded, reach=-0.1, **SMALL)


def test_a_cases_table_does_not_keep_the_shared_band():
    grid = {"holding_hours": [0], "holding_powers": [10, 40]}
    units = np.array([[-1.0, 0.0]])
    shared = {"holdings": (units - 0.2, units + 0.2), **grid, **SMALL}
    found = firmwatt.sweep("hedge", case=[{"holdings": units, **grid}], **shared).cases[0].results
    assert found.error == firmwatt.hedge(holdings=units, **grid, **SMALL).error


def test_a_policy_that_no_case_uses_is_pointed_out():
    with pytest.warns(firmwatt.ResultWarning) as caught:
        firmwatt.hedge(holdings=banded, policy="paper", paths=100)
    assert any("holdings has no effect" in str(warning.message) for warning in caught)


def test_a_swept_study_may_see_each_plant():
    run = SMALL | {"each_plant": True, "plant_count": 2}

    def first(power):
        return power[:, 0, -1]

    found = firmwatt.sweep(first, vary={"sigma": [0.2]}, **run).cases[0].results
    assert firmwatt.evaluate(first, sigma=0.2, **run) == found.to_dict()


def test_weighted_paths_agree_with_plain_ones_on_a_band():
    run = SMALL | {"holdings": banded, "reach": 0.03, "exchange_loss": 0.01}
    plain = firmwatt.hedge(**run | {"paths": 400_000}).buffer
    weighted = firmwatt.hedge(importance=True, **run | {"paths": 20_000}).buffer
    assert abs(plain - weighted) < 4 * np.hypot(plain.std_error, weighted.std_error)


def test_a_functions_table_reaches_as_far_as_weighted_paths():
    def ten_kilowatts(hours, power):
        """Unlike a table, it is not flat far from the demand."""
        return -np.minimum(10 / power, 1)

    run = {"holdings": ten_kilowatts, "steps": 24, "paths": 8000, "reliability": 1 - 1e-12}
    run |= {"quiet": True}
    whole = firmwatt.hedge(**run, importance=True, holding_powers=np.geomspace(0.01, 1e5, 2000))
    found = firmwatt.hedge(**run, importance=True)
    assert abs(found.committed_power - whole.committed_power) < 4 * np.hypot(
        found.committed_power.std_error, whole.committed_power.std_error
    )
    plain = firmwatt.hedge(**run)
    assert found.error.std.value == pytest.approx(plain.error.std.value, rel=1e-9)
    cases = firmwatt.sweep("hedge", vary={"importance": [False, True]}, **run).cases
    assert [case.results for case in cases] == [plain, found]


def test_a_value_that_does_not_reach_the_function_is_pointed_out():
    def banded(hours, power, band=0.1):
        return -0.5 - band, -0.5 + band

    with pytest.warns(firmwatt.ResultWarning) as caught:
        firmwatt.hedge(holdings=banded, band=0.2, steps=2, paths=100)
    assert "band is 0.2, but the function's keeps its default" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_a_policy_may_return_a_sorted_series():
    def falling(hours, power):
        return -np.minimum(10 / power, 1)

    found = firmwatt.hedge(holdings=lambda *at: pd.Series(falling(*at)).sort_values(), **SMALL)
    assert found == firmwatt.hedge(holdings=falling, **SMALL)


def test_cases_that_differ_by_their_function_are_named_for_it():
    def half(hours, power):
        return -0.5

    cases = [{"holdings": half}, {"holdings": lambda hours, power: -0.2}]
    result = firmwatt.compare("hedge", case=cases, **SMALL)
    assert [case.label for case in result.cases] == ["half", "policy 2"]
