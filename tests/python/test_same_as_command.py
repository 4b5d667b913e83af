import io
import re

import firmwatt
import numpy as np
import pandas as pd
import pytest


def words(message):
    """Without the marks that tell a flag from a keyword."""
    return re.findall(r"[^\W_]+", message)


@pytest.mark.parametrize(
    ("study", "options"),
    [
        ("hedge", {"sigma": 0.1 + 0.2, "paths": 3e3, "seed": 2**64 - 1, "contract": "full"}),
        ("hedge", {"steps": np.int32(12), "trace": 17}),
        ("hedge", {"steps": 12, "target_error": 0.05, "backend": "tbb"}),
        ("reserve", {"p0": np.float64(15), "paths": 2000, "precision": "f32"}),
        ("reserve", {"process": "jump", "battery_energy": 10, "steps": 30, "paths": 2000}),
        ("allocate", {"correlation": 0.3, "paths": 2000, "form": "box"}),
        ("validate", {"filter": "allocate", "paths": 20_000}),
    ],
)
def test_same_bits(command, study, options):
    found = getattr(firmwatt, study)(**options, quiet=True).to_dict()
    expected = command.json(study, **options)
    assert found["results"] == expected["results"]
    assert found["parameters"] == expected["parameters"]


@pytest.mark.parametrize(
    ("study", "options"),
    [
        ("hedge", {"sigma": -1}),
        ("hedge", {"sigma": float("nan")}),
        ("hedge", {"paths": 1.5}),
        ("hedge", {"contract": "all"}),
        ("hedge", {"mu": 1e5}),
        ("hedge", {"paths": 1e15, "report": "no such folder/page.html"}),
        ("allocate", {"demand": 1000}),
        ("allocate", {"units": "no such file.csv"}),
        ("paths", {"paths": 1e12}),
        ("fit", {}),
        ("sweep", {}),
    ],
)
def test_same_message(command, study, options):
    with pytest.raises(ValueError) as refusal:
        getattr(firmwatt, study)(**options)
    expected = command.run(study, **options).stderr
    assert words(expected) == words(f"firmwatt: {refusal.value}")


def test_paths_are_the_engines_own_memory(command, tmp_path):
    values = firmwatt.paths(paths=70, steps=9, seed=3)
    command.run("paths", paths=70, steps=9, seed=3, output=tmp_path / "paths.npy")
    np.testing.assert_array_equal(values, np.load(tmp_path / "paths.npy"), strict=True)
    assert not values.flags.owndata
    assert values.flags.writeable


@pytest.mark.parametrize(
    ("study", "options", "flags"),
    [
        (
            "hedge",
            {"vary": {"sigma": np.array([0.2, -1]), "steps": "4:8:2"}},
            ["--vary=sigma=0.2,-1", "--vary=steps=4:8:2"],
        ),
        (
            "allocate",
            {"case": [{"demand": 26, "label": "a, b"}], "vary": {"weights": [[1, 0, 0, 0]]}},
            ["--case=demand=26,label=a, b", "--vary=weights=1/0/0/0"],
        ),
    ],
)
def test_a_sweeps_frame_is_its_csv(command, study, options, flags):
    frame = firmwatt.sweep(study, **options, paths=1000, quiet=True).to_pandas()
    text = command.run("sweep", study, *flags, paths=1000, format="csv").stdout
    expected = pd.read_csv(io.StringIO(command.with_keywords(text))).drop(columns="format")
    expected["warnings"] = [cell if isinstance(cell, str) else "" for cell in expected["warnings"]]
    pd.testing.assert_frame_equal(
        frame, expected, check_like=True, check_exact=True, check_dtype=False
    )
    assert frame.columns[0] == expected.columns[0]


def test_fit_and_backtest_of_a_file(command, meter):
    options = {"column": "Hill", "hours": "10-15"}
    assert firmwatt.fit(meter, **options) == command.json("fit", meter, **options)["results"]
    options |= {"steps": 12, "paths": 1000, "reliability": 0.9}
    with pytest.warns(firmwatt.ResultWarning, match="unreliable"):
        result = firmwatt.backtest("hedge", meter, **options)
    expected = command.json("backtest", "hedge", meter, **options)["results"]
    assert result == expected
    assert list(result.to_pandas()["error"]) == [row["error"] for row in expected["windows"]]


def test_a_saved_result_repeats_its_run(tmp_path):
    first = firmwatt.reserve(sigma=0.2, steps=10, paths=500, quiet=True)
    (tmp_path / "run.json").write_text(first.to_json())
    assert firmwatt.reserve(config=tmp_path / "run.json", quiet=True) == first
    assert firmwatt.reserve(config=tmp_path / "run.json", seed=2, quiet=True) != first


def test_a_switch_and_a_bootstrap_from_pandas(command, meter, capfd):
    series = pd.read_csv(meter, comment="#", index_col=0, parse_dates=True)["Hill (kW)"]
    found = firmwatt.hedge(series=series, whole_blocks=True, paths=2000, quiet=True)
    expected = command.json("hedge", "--whole-blocks", series=meter, column="Hill", paths=2000)
    assert found == expected["results"]
    assert "/firmwatt-" not in found.to_html()
    sample = command.json("paths", series=meter, column="Hill")["results"]["paths"]
    assert firmwatt.paths(series=series, quiet=True).tolist() == sample
    assert capfd.readouterr() == ("", "")
