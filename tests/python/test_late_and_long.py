"""Studies that start while Python exits, and values that are far too long."""

import subprocess
import sys
import threading

import firmwatt
import numpy as np
import pandas as pd
import pytest

STUDY = """
import atexit, threading

def study():
    import firmwatt
    print(firmwatt.hedge(steps=5, paths=2000, quiet=True).error.std.value)

def late():
    threading.main_thread().join()
    study()
"""


@pytest.mark.parametrize(
    "start",
    [
        "import firmwatt; threading.Thread(target=late).start()",
        "threading.Thread(target=late).start()",
        "import firmwatt; atexit.register(study)",
    ],
)
def test_a_study_runs_after_the_main_thread_has_ended(start):
    line = [sys.executable, "-c", STUDY + start]
    done = subprocess.run(line, capture_output=True, text=True, check=True, timeout=120)
    assert done.stderr == ""
    assert float(done.stdout) == firmwatt.hedge(steps=5, paths=2000, quiet=True).error.std.value


def test_a_study_runs_where_python_starts_no_more_threads(monkeypatch):
    usual = firmwatt.hedge(steps=5, paths=2000, quiet=True)

    def refuse(_thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert firmwatt.hedge(steps=5, paths=2000, quiet=True) == usual
    with pytest.raises(ValueError, match="sigma"):
        firmwatt.hedge(sigma=-1)


YEAR = pd.Series(np.linspace(10, 30, 8760))
NAMED = YEAR.rename(lambda hour: f"unit {hour}")


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (firmwatt.reserve, {"demand": YEAR}, "demand: 8760 values cannot be used; give one"),
        (firmwatt.reserve, {"demand": iter(YEAR)}, "demand: '10,10.002"),
        (firmwatt.reserve, {"target_error": 1, "target_metric": YEAR}, "target_metric: '10,"),
        (firmwatt.allocate, {"means": NAMED, "variances": NAMED[1:]}, "has 'unit 0'"),
        (firmwatt.fit, {"data": ["word" * 9000]}, "give a file"),
    ],
)
def test_a_long_value_gives_a_short_message(function, options, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        function(**options)
    assert len(str(refusal.value)) < 700


def test_a_deep_config_is_refused(tmp_path):
    (tmp_path / "deep.toml").write_text("a." * 40_000 + "a = 1")
    with pytest.raises(ValueError, match="nested deeper than the limit of 32"):
        firmwatt.hedge(config=tmp_path / "deep.toml")
