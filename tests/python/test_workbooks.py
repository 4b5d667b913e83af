"""Files as real libraries write them give what the same data gives from memory."""

import datetime
import zipfile

import firmwatt
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

TIMES = pd.date_range("2024-03-15", periods=240, freq="h", name="time")
POWER = pd.Series(np.random.default_rng(1).uniform(10, 30, 240).round(3), TIMES, name="Mill (kW)")
ENGINES = pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])


def assert_is_the_mill(result):
    assert result.gbm == firmwatt.fit(POWER).gbm
    assert result.series.first_time == "2024-03-15T00:00:00"
    assert result.series.kilowatts_per_unit == 1


@ENGINES
def test_the_sheet_with_the_column_is_found(engine, tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path, engine=engine) as book:
        pd.DataFrame({"Site": ["Barn"], "Size": [5]}).to_excel(book, sheet_name="About")
        POWER.to_excel(book, sheet_name="Mühle & Co", startrow=2, startcol=1)
        (2 * POWER).rename("Roof (kW)").to_excel(book, sheet_name="Roof")
    assert_is_the_mill(firmwatt.fit(path, column="Mill"))
    assert_is_the_mill(firmwatt.fit(path, sheet="Mühle & Co"))
    with pytest.raises(ValueError, match="give sheet with one of 'Mühle & Co', 'Roof'"):
        firmwatt.fit(path)


@ENGINES
def test_titles_and_keys_may_be_merged(engine, tmp_path):
    wide = pd.concat({("East", "Sun"): 2 * POWER, ("East", "Wind"): 3 * POWER}, axis=1)
    wide["West", "Sun"], wide["West", "Wind"] = 4 * POWER, POWER
    wide.to_excel(tmp_path / "wide.xlsx", engine=engine)
    assert_is_the_mill(firmwatt.fit(tmp_path / "wide.xlsx", column="West Wind"))
    keys = {("a", "x"): 2 * POWER, ("b", "x"): 3 * POWER, ("b", "y"): POWER}
    pd.concat(keys, names=["zone", "kind"]).to_excel(tmp_path / "long.xlsx", engine=engine)
    assert_is_the_mill(firmwatt.fit(tmp_path / "long.xlsx", where={"zone": "b", "kind": "y"}))


def test_days_may_be_rows_under_clock_times_and_count_from_1904(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "days.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:Y1", "Output in kW")
        ends = [datetime.time(hour % 24) for hour in range(1, 25)]
        sheet.write(1, 0, "Date")
        sheet.write_row(1, 1, ends, book.add_format({"num_format": "hh:mm"}))
        sheet.write_column(2, 0, TIMES[::24].date, book.add_format({"num_format": 14}))
        for day, values in enumerate(POWER.to_numpy().reshape(-1, 24)):
            sheet.write_row(2 + day, 1, -values)
    result = firmwatt.fit(tmp_path / "days.xlsx", scale=-1)
    assert result.gbm == firmwatt.fit(POWER).gbm
    assert (result.series.first_time, result.series.unit) == ("2024-03-15T00:00:00", "kW")


def test_dates_may_be_iso_cells(tmp_path):
    book = openpyxl.Workbook(iso_dates=True)
    book.active.append(["Date", "Time", POWER.name])
    for time, value in POWER.items():
        book.active.append([time.date(), time.time(), value])
    book.save(tmp_path / "iso.xlsx")
    assert_is_the_mill(firmwatt.fit(tmp_path / "iso.xlsx"))


@ENGINES
def test_a_formula_that_was_never_worked_out_is_no_number(engine, tmp_path):
    cells = POWER.astype(object)
    cells.iloc[5] = "=B2*2"
    cells.to_excel(tmp_path / "formula.xlsx", engine=engine)
    with pytest.raises(ValueError, match="line 7, column 2: .*no saved result"):
        firmwatt.fit(tmp_path / "formula.xlsx")


@ENGINES
def test_one_workbook_holds_units_covariance_and_cases(engine, tmp_path):
    names = ["sun", "wind"]
    units = pd.DataFrame({"mean": [20.125, 25]}, names)
    covariance = pd.DataFrame([[4, 1.125], [1.125, 9]], names, names)
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path, engine=engine) as book:
        units.to_excel(book, sheet_name="Units")
        covariance.to_excel(book, sheet_name="Covariance")
        pd.DataFrame({"sigma": [0.125, 0.25]}).to_excel(book, sheet_name="Cases", index=False)
    read = firmwatt.allocate(units=path, covariance=path, sheet=["Units", "Covariance"], paths=0)
    assert read == firmwatt.allocate(units=units, covariance=covariance, paths=0)
    sweep = firmwatt.sweep("hedge", cases=path, paths=100, steps=2, quiet=True)
    assert [case.parameters.sigma for case in sweep.cases] == [0.125, 0.25]


def test_archives_and_json_from_pandas(tmp_path):
    for name in ("mill.csv.gz", "mill.zip"):
        POWER.to_csv(tmp_path / name)
        assert_is_the_mill(firmwatt.fit(tmp_path / name))
    for options in ({"orient": "records"}, {"orient": "table"}, {"orient": "records", "lines": 1}):
        POWER.reset_index().to_json(tmp_path / "mill.json.gz", date_format="iso", **options)
        assert_is_the_mill(firmwatt.fit(tmp_path / "mill.json.gz", column="Mill"))
    with zipfile.ZipFile(tmp_path / "two.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("風力/mühle.csv", POWER.to_csv())
        archive.writestr("roof.csv", (2 * POWER).to_csv())
    assert_is_the_mill(firmwatt.fit(tmp_path / "two.zip", member="mühle.csv"))
