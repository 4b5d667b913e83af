import ast
import doctest
import html
import pickle
import re
import runpy

import firmwatt
import numpy as np
import pytest

SMALL = {"paths": 2000, "steps": 10, "quiet": True}


def test_figures_are_attributes():
    result = firmwatt.hedge(**SMALL)
    plain = result.to_dict()["results"]
    assert result.error.std.value == float(result.error.std) == plain["error"]["std"]["value"]
    assert result.error.mean.ci95 == tuple(plain["error"]["mean"]["ci95"])
    assert result.error.std.exact is None
    assert result.error.quantiles[5].probability == 0.5
    assert result.to_pandas().loc["error_mean", "exact"] == plain["error"]["mean"]["exact"]
    assert "buffer" in dir(result)
    assert re.search(r"error_std +1\.\d\d\d ± 0\.0\d\d\n", repr(result))
    with pytest.raises(AttributeError, match="did you mean buffer"):
        _ = result.bufer


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.332884, 0.00032, "0.33288 ± 0.00032"),
        (15.00000000000001, 4.7e-15, "15"),
        (123456.0, 2100.0, "123500 ± 2100"),
        (1.23456e12, 2.1e10, "1.235e+12 ± 2.1e+10"),
        (2.0, 0.0, "2"),
        (None, None, "undefined"),
    ],
)
def test_an_estimate_is_rounded_to_its_error(value, error, text):
    assert repr(firmwatt.Estimate({"value": value, "std_error": error, "ci95": [0, 0]})) == text


def test_an_estimate_formats_compares_and_calculates_as_its_value():
    low = firmwatt.Estimate({"value": -1.256, "std_error": 0.1, "ci95": [-1.5, -1.0]})
    high = firmwatt.Estimate({"value": 2.0, "std_error": 0.1, "ci95": [1.8, 2.2]})
    assert (f"{low:.2f}", f"{high}") == ("-1.26", "2.00 ± 0.10")
    assert (round(low), round(low, 1), abs(low), -low, int(high)) == (-1, -1.3, 1.256, 1.256, 2)
    assert low < 1 < high <= 2 and high >= low and np.float64(1) < high
    assert sorted([high, 0, low]) == [low, 0, high]
    assert (high + 1, 1 - high, high * high, 1 / high, high**3) == (3, -1, 4, 0.5, 8)
    assert sum([low, high]) == -1.256 + 2
    assert high == 2 and high == firmwatt.Estimate(high.to_dict())
    assert high != firmwatt.Estimate(high.to_dict() | {"std_error": 0.2})
    with pytest.raises(TypeError):
        _ = high < "3"


RUNS = {
    "hedge": lambda: firmwatt.hedge(**SMALL),
    "reserve": lambda: firmwatt.reserve(**SMALL),
    "allocate": lambda: firmwatt.allocate(paths=2000),
    "sweep": lambda: firmwatt.sweep("hedge", vary={"sigma": [0.2, 0.3]}, **SMALL),
    "compare": lambda: firmwatt.compare(
        "hedge", vary={"band": [0, 0.1]}, steps=4, paths=9000, quiet=True
    ),
    "optimize": lambda: firmwatt.optimize(
        "hedge", vary={"band": (0, 1)}, minimize="error_std", steps=4, paths=4096, quiet=True
    ),
    "validate": lambda: firmwatt.validate(filter="allocate", paths=20_000),
    "fit": lambda: firmwatt.fit(firmwatt.paths()[0], step="1min", unit="kW"),
    "backtest": lambda: firmwatt.backtest(
        "reserve", firmwatt.paths()[0], step="1min", unit="kW", **SMALL
    ),
}


@pytest.mark.parametrize("study", RUNS)
def test_a_result_survives_pickling_with_its_figure(study):
    result = RUNS[study]()
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.study, copy.parameters) == (result, study, result.parameters)
    assert copy.to_pandas().equals(result.to_pandas())
    assert repr(copy) == repr(result)
    assert "<table" in copy._repr_html_()
    assert "<svg" in copy._repr_html_()
    assert copy.to_html().lower().startswith("<!doctype html>")


@pytest.mark.parametrize("study", firmwatt._engine.study_examples())
def test_every_study_has_its_function(study):
    assert study in firmwatt.__all__
    record = {"series": [1, 0, 2], "step": "12h", "demand": 1} if study == "outage" else {}
    assert getattr(firmwatt, study)(paths=10, quiet=True, **record).study == study


@pytest.mark.parametrize("study", RUNS)
def test_the_stubs_declare_every_figure(root, study):
    tree = ast.parse((root / "python/firmwatt/__init__.pyi").read_text(encoding="utf-8"))
    classes = {
        node.name: {
            m.target.id: ast.unparse(m.annotation) for m in node.body if hasattr(m, "target")
        }
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    }

    def check(value, annotation):
        if isinstance(value, firmwatt.Table):
            for row in value:
                check(row, annotation.removeprefix("Table[").removesuffix("]"))
        elif isinstance(value, firmwatt.Estimate):
            assert annotation == "Estimate" or annotation in classes
        elif isinstance(value, firmwatt.Record) and annotation != "OpenRecord":
            for key, member in value.items():
                check(member, classes[annotation][key])

    check(RUNS[study](), f"_{study.title()}")


def test_a_fits_frame_keeps_the_names_of_its_diagnostics():
    result = RUNS["fit"]()
    row = result.to_pandas().loc["diagnostics_autocorrelation_value"]
    assert row["value"] == result.diagnostics.autocorrelation.value


def test_names_stay_text_in_a_notebook():
    result = firmwatt.allocate(names=["<b>x", "y"], means=[20, 30], variances=[1, 2], paths=0)
    assert isinstance(result.weights, np.ndarray)
    assert "<b>x" in html.unescape(result._repr_html_())
    assert "<b>x" not in result._repr_html_()


def test_the_stubs_are_current(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "python/tools")
    written = runpy.run_path(root / "python/tools/write_stubs.py")["stubs"]()
    stored = (root / "python/firmwatt/__init__.pyi").read_text(encoding="utf-8")
    assert stored == written, "run: cmake --build build --target stubs"


@pytest.mark.filterwarnings("ignore::firmwatt.ResultWarning")
def test_the_docstrings_examples():
    for module in (firmwatt, firmwatt._commands):
        failed, tried = doctest.testmod(module)
        assert (failed, tried > 0) == (0, True)
