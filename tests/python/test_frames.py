"""The same data gives the same result, whichever library holds it, and labels count."""

import datetime
import decimal

import firmwatt
import numpy as np
import pandas as pd
import pytest

pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")

HOURLY = {"step": "1h", "unit": "kW", "quiet": True}


def forms_of(frame):
    table = pa.Table.from_pandas(frame, preserve_index=False)
    arrow_backed = table.to_pandas(types_mapper=pd.ArrowDtype)
    forms = {
        "pandas": frame,
        "nullable": frame.convert_dtypes(),
        "Arrow-backed": arrow_backed,
        "polars": pl.from_arrow(table),
        "lazy": pl.from_arrow(table).lazy(),
        "pyarrow": table,
        "lists": table.to_pydict(),
    }
    if "time" in frame:
        forms["indexed"] = frame.set_index("time")
        forms["Arrow-backed, indexed"] = arrow_backed.set_index("time")
    return forms


def random_frame(seed):
    random = np.random.default_rng(seed)
    rows = int(random.integers(60, 400))
    times = pd.date_range("2024-03-29", periods=rows, freq=random.choice(["15min", "h"]))
    days = pd.date_range("2024-03-29", periods=rows)
    frame = pd.DataFrame(
        [
            {"time": times.as_unit(random.choice(["s", "ms", "us", "ns"]))},
            {"time": times.tz_localize("UTC").tz_convert("Europe/Berlin")},
            {"time": days.date},
            {"time": times.strftime("%d.%m.%Y %H:%M")},
            {"Year": times.year, "Month": times.month, "Day": times.day, "Hour": times.hour}
            | {"Minute": times.minute},
        ][seed % 5]
    )
    for title in ("roof, east (kW)", "Größe (W)", "wind (kW)"):
        power = (2500 * np.exp(np.cumsum(random.normal(0, 0.03, rows)))).round(2)
        cells = [
            list(power),
            [int(value) for value in power],
            [decimal.Decimal(f"{value:.2f}") for value in power],
            [f"{value:.2f}" for value in power],
        ][random.integers(4)]
        if random.random() < 0.5:
            cells[random.integers(5, rows - 5)] = None
        frame[title] = cells
    return frame[::-1].reset_index(drop=True) if random.random() < 0.3 else frame


@pytest.mark.parametrize("seed", range(20))
def test_every_librarys_frame_gives_the_result_of_its_file(seed, tmp_path):
    frame, path = random_frame(seed), tmp_path / "meter.csv"
    frame.to_csv(path, index=False)
    titles = list(frame)[-3:]
    fitted = firmwatt.fit(path, column=titles[seed % 3], quiet=True)
    mix = {"paths": 0, "demand": 1, "quiet": True}
    shared = firmwatt.allocate(series=path, columns=[f'"{title}"' for title in titles], **mix)
    for name, form in forms_of(frame).items():
        assert firmwatt.fit(form, column=titles[seed % 3], quiet=True) == fitted, name
        for columns in (None, titles):
            found = firmwatt.allocate(series=form, columns=columns, **mix)
            assert found.to_dict()["results"] == shared.to_dict()["results"], name
            assert found.parameters.names == titles


def test_tables_of_units_and_cases_may_be_any_librarys():
    units = pd.DataFrame({"name": ["sun", "wind"], "mean": [20, 30]})
    matrix = pd.DataFrame({"wind": [9.0, 1.0], "sun": [1.0, 4.0]})
    cases = pd.DataFrame({"seed": pd.array([2**62 + 1, None], "Int64"), "label": ["a", "b"]})
    for name, table in forms_of(units).items():
        mix = firmwatt.allocate(units=table, covariance=forms_of(matrix)[name], demand=20, paths=0)
        np.testing.assert_allclose(mix.weights, [8 / 11, 3 / 11], err_msg=name)
        found = firmwatt.sweep("hedge", cases=forms_of(cases)[name], paths=9, quiet=True).cases
        assert {c.label: int(c.parameters.seed) for c in found} == {"a": 2**62 + 1, "b": 1}, name


def test_a_column_of_words_is_not_left_out_unsaid():
    frame = random_frame(0).assign(state="fine")
    with pytest.warns(firmwatt.ResultWarning, match="'state' holds no numbers"):
        assert len(firmwatt.allocate(series=frame, demand=1, paths=0, holdout=0).weights) == 3


@pytest.fixture
def site():
    random = np.random.default_rng(3)
    sun = np.tile(np.clip(np.sin(np.arange(24) / 24 * 2 * np.pi), 0, None), 60)
    load = 0.2 + np.roll(sun, 9) * random.uniform(size=sun.size)
    return pd.Series(3 * sun * random.uniform(size=sun.size)), pd.Series(load)


def test_series_without_times_are_matched_by_their_index(site):
    pv, load = site
    run = {"battery_energy": 4, **HOURLY}
    expected = firmwatt.outage(series=pv[205:].to_numpy(), load=load[205:].to_numpy(), **run)
    assert firmwatt.outage(series=pv, load=load[205:], **run) == expected
    assert firmwatt.outage(series=pv[205:], load=load[::-1], **run) == expected
    mix = {"paths": 0, "demand": 0.1, **HOURLY}
    np.testing.assert_array_equal(
        firmwatt.allocate(series=[pv, load[205:]], **mix).weights,
        firmwatt.allocate(series=np.column_stack([pv[205:], load[205:]]), **mix).weights,
    )


def test_series_that_cannot_be_matched_are_refused(site):
    pv, load = site
    for series, other in [
        (pv.to_numpy(), load.to_numpy()[205:]),
        (pv, pl.Series(load.to_numpy()[205:])),
        (pv[:100], load[200:]),
        (pv, load[::2]),
    ]:
        with pytest.raises(ValueError, match="cannot be (paired|matched)"):
            firmwatt.outage(series=series, load=other, **HOURLY)


@pytest.mark.parametrize("labels", [[0, 1, 2], [2, 0, 1], [101, 7, 55], ["a", "b", "c"]])
def test_units_are_matched_by_label_whatever_its_type(labels):
    means, matrix = [20.0, 30.0, 25.0], np.array([[4.0, 1, 0], [1, 9, 2], [0, 2, 16]])
    weights = [0.5, 0.2, 0.3]
    expected = firmwatt.allocate(means=means, covariance=matrix, weights=weights, paths=0)
    mixed = {
        "covariance": pd.DataFrame(matrix, labels, labels).iloc[[2, 0, 1], [1, 2, 0]],
        "weights": pd.Series(weights, labels).iloc[::-1],
    }
    found = firmwatt.allocate(means=pd.Series(means, labels), **mixed, paths=0)
    units = pd.DataFrame({"mean": means}, labels)
    for result in (found, firmwatt.allocate(units=units, **mixed, paths=0)):
        np.testing.assert_array_equal(result.parameters.covariance, matrix.ravel())
        np.testing.assert_array_equal(result.parameters.weights, weights)
        np.testing.assert_array_equal(result.weights, expected.weights)
    case = {"weights": mixed.pop("weights")}
    swept = firmwatt.sweep(
        "allocate", means=pd.Series(means, labels), case=[case], **mixed, paths=0
    )
    np.testing.assert_array_equal(swept.cases[0].parameters.weights, weights)


def test_plants_are_matched_by_label():
    p0, sigma = pd.Series({7: 10.0, 3: 15.0, 5: 2.0}), pd.Series({5: 0.1, 3: 0.2, 7: 0.4})
    matrix = pd.DataFrame([[1, 0.5, 0], [0.5, 1, 0.2], [0, 0.2, 1]], [3, 5, 7], [3, 5, 7])
    plants = {"p0": p0, "mu": [0, 0, 0], "sigma": sigma}
    used = firmwatt.hedge(plants=plants, correlations=matrix, steps=2, paths=9, quiet=True)
    assert used.parameters.plant_sigma.tolist() == [0.4, 0.2, 0.1]
    assert used.parameters.plant_correlations[:3].tolist() == [1, 0, 0.2]
    with pytest.raises(ValueError, match="only one of the two has '4'"):
        firmwatt.hedge(plants=plants | {"sigma": sigma.rename({5: 4})})


def test_the_scalars_of_numpy_and_pandas_are_taken(site):
    pv, _ = site
    run = {"series": pv, "demand": 0.5, "battery_energy": 4, "unit": "kW", "quiet": True}
    expected = firmwatt.outage(duration=12, step="1h", cumulative=False, **run)
    hours = pd.date_range("2024", periods=2, freq="h")
    spans = [pd.Timedelta("12h"), np.timedelta64(720, "m"), datetime.timedelta(days=0.5)]
    for duration in spans:
        found = firmwatt.outage(duration=duration, step=hours.freq, cumulative=np.False_, **run)
        assert found == expected
    swept = firmwatt.sweep("outage", vary={"duration": spans}, step="1h", **run)
    assert [case.results for case in swept.cases] == [expected.to_dict()["results"]] * 3
    frame = pd.DataFrame({100: pv * 2, 101: pv})
    assert (
        firmwatt.outage(duration=12, step="1h", column=101, **run | {"series": frame}) == expected
    )
    with pytest.raises(ValueError, match="no fixed length"):
        firmwatt.outage(step=pd.offsets.MonthEnd(), **run)


def test_an_arrow_stream_is_read_and_a_list_of_rows_is_refused_clearly():
    arrow = pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"time": pd.date_range("2024-01-01", periods=200, freq="h")})
    frame["power (kW)"] = firmwatt.paths(paths=1, steps=199)[0]
    stream = arrow.Table.from_pandas(frame).to_reader()
    assert firmwatt.fit(stream, quiet=True) == firmwatt.fit(frame, quiet=True)
    with pytest.raises(ValueError, match="column 'time' cannot be used"):
        firmwatt.outage(series=frame.to_dict("records"), demand=1)
