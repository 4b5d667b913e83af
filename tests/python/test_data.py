import datetime

import firmwatt
import numpy as np
import pandas as pd
import pytest

MINUTES = {"step": "1min", "unit": "kW"}


@pytest.fixture
def power():
    return 25 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.02, 600)))


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2024-03-31", periods=600, freq="min"),
        pd.date_range("2024-03-31", periods=600, freq="min", tz="Europe/Berlin"),
        pd.period_range("2024-03-31", periods=600, freq="min"),
        pd.timedelta_range(0, periods=600, freq="min"),
    ],
)
def test_a_series_gives_its_step_and_unit(power, index):
    result = firmwatt.fit(pd.Series(power, index, name="Power (kW)"))
    assert result.gbm == firmwatt.fit(power, **MINUTES).gbm
    assert result.series["max"] == power.max()
    assert result.series.unit == "kW"
    sigma = np.diff(np.log(power)).std() * np.sqrt(60)
    assert result.gbm.sigma == pytest.approx(sigma, rel=1 / 599)


def test_gaps_stay_gaps(power):
    gap = np.arange(600) == 300
    holed = np.where(gap, np.nan, power)
    timed = pd.Series(holed, pd.date_range("2024-01-01", periods=600, freq="min"))
    assert firmwatt.fit(timed).gbm.returns == 597
    for data in (holed, list(holed), pd.Series(holed, name=7), np.ma.array(power, mask=gap)):
        assert firmwatt.fit(data, step=datetime.timedelta(minutes=1)).gbm.returns == 597


def test_dropped_rows_without_times_are_refused(power):
    with pytest.raises(ValueError, match="skips rows"):
        firmwatt.fit(pd.Series(power).drop(300), **MINUTES)
    assert firmwatt.fit(pd.Series(power)[::2], step="2min").gbm.returns == 299


def test_each_column_of_a_frame_is_a_unit(meter):
    frame = pd.read_csv(meter, comment="#", index_col=0, parse_dates=True)
    expected = firmwatt.allocate(series=meter, columns=["Hill", "Shore"], paths=0).weights
    for series in (frame, frame.reset_index(), [frame[title] for title in frame]):
        np.testing.assert_array_equal(firmwatt.allocate(series=series, paths=0).weights, expected)


def test_dates_select_rows(power):
    series = pd.Series(power, pd.date_range("2024-01-01", periods=600, freq="min"))
    result = firmwatt.fit(series, from_=pd.Timestamp("2024-01-01 05:00"))
    assert result.gbm == firmwatt.fit(series[300:]).gbm


def test_messages_name_the_argument_and_no_temporary_file(power):
    with pytest.raises(ValueError, match=r"^<data>.*--step"):
        firmwatt.fit(power)
    with pytest.raises(ValueError, match=r"shape \(0,\)"):
        firmwatt.fit([], **MINUTES)
    assert firmwatt.fit(power, **MINUTES).parameters.file == "<data>"


def test_units_as_arrays_and_as_frames():
    names, means = ["roof, east", "wind"], np.array([20.0, 30.0])
    matrix = np.array([[4.0, 1.0], [1.0, 9.0]])
    arrays = firmwatt.allocate(names=names, means=means, covariance=matrix, demand=20, paths=0)
    np.testing.assert_allclose(arrays.weights, [8 / 11, 3 / 11])
    assert arrays.parameters.names == names
    reversed_matrix = pd.DataFrame(matrix, names, names).iloc[::-1, ::-1]
    units = pd.DataFrame({"mean": means}, names)
    assert firmwatt.allocate(units=units, covariance=reversed_matrix, demand=20, paths=0) == arrays
    with pytest.raises(ValueError, match="square"):
        firmwatt.allocate(means=means, covariance=matrix.reshape(1, 4))


def test_labelled_lists_are_never_paired_by_place_against_their_labels():
    means = pd.Series({"sun": 20.0, "wind": 30.0})
    variances = pd.Series({"wind": 9.0, "sun": 4.0})
    result = firmwatt.allocate(means=means, variances=variances, demand=20, paths=0)
    assert result.parameters.names == ["sun", "wind"]
    np.testing.assert_allclose(result.weights, [9 / 13, 4 / 13])
    with pytest.raises(ValueError, match="variances.*hydro"):
        firmwatt.allocate(means=means, variances=variances.rename({"sun": "hydro"}))


def test_cases_as_a_frame():
    cases = pd.DataFrame({"sigma": [0.125, np.nan], "steps": [4, 8]}, ["calm", "usual"])
    frame = firmwatt.sweep("hedge", cases=cases, paths=500, quiet=True).to_pandas()
    assert list(frame["label"]) == ["calm", "usual"]
    assert list(frame["sigma"]) == [0.125, 0.3]
