import multiprocessing
import os
import signal
import threading

import firmwatt
import pytest

ENDLESS = 1e14
SMALL = {"paths": 3000, "steps": 10, "quiet": True}


def test_other_threads_run_and_ctrl_c_stops_the_engine():
    started = threading.Event()
    presser = threading.Thread(target=lambda: (started.wait(), os.kill(os.getpid(), signal.SIGINT)))
    presser.start()
    with pytest.raises(KeyboardInterrupt):
        firmwatt.hedge(paths=ENDLESS, progress=lambda done, total: started.set())
    presser.join()
    assert threading.active_count() == 1


def test_an_interrupted_run_saves_its_checkpoint(command, tmp_path):
    seen = []

    def give_up(done, total):
        seen.append((done, total))
        raise KeyboardInterrupt

    options = {"paths": ENDLESS, "checkpoint": tmp_path / "run", "checkpoint_interval": 1e6}
    with pytest.raises(KeyboardInterrupt):
        firmwatt.hedge(**options, progress=give_up)
    assert 0 < seen[0][0] < seen[0][1] == ENDLESS
    # Only the save at the interruption can have put paths in the file.
    assert command.json("inspect", tmp_path / "run")["paths_done"] >= seen[0][0]


def test_the_bar_shows_and_erases_itself(monkeypatch, capsys):
    monkeypatch.setattr("firmwatt._running._SECONDS_BEFORE_BAR", 0)
    firmwatt.hedge(**SMALL, progress=True)
    _, bar, blank, end = capsys.readouterr().err.split("\r")[-4:]
    assert "100%" in bar
    assert (blank, end) == (" " * len(bar), "")
    firmwatt.hedge(**SMALL)
    assert capsys.readouterr().err == ""


def test_warnings_are_pythons(capfd):
    with pytest.warns(firmwatt.ResultWarning, match="not reached") as caught:
        result = firmwatt.allocate(target_error=1e-9, max_paths=5000)
    assert result.warnings == [str(warning.message) for warning in caught]
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_warnings_about_data_are_pythons_too(capfd):
    measured = firmwatt.paths(paths=1)[0]
    result = firmwatt.backtest("reserve", measured, step="1min", **SMALL)
    assert any("kW is assumed" in warning for warning in result.warnings)
    assert capfd.readouterr() == ("", "")


def test_a_config_cannot_ask_for_a_dry_run(tmp_path):
    (tmp_path / "sweep.toml").write_text("dry_run = true")
    with pytest.raises(ValueError, match="dry run"):
        firmwatt.sweep("hedge", vary={"sigma": [0.2]}, config=tmp_path / "sweep.toml")


def test_a_sweep_with_no_valid_case_is_refused():
    with pytest.raises(ValueError, match="no case could be run"):
        firmwatt.sweep("hedge", vary={"sigma": [-1]})


@pytest.mark.parametrize("kind", [TypeError, ValueError])
def test_a_misspelt_keyword(kind):
    with pytest.raises(kind, match="did you mean sigma"):
        firmwatt.hedge(sigm=0.4)


@pytest.mark.parametrize(
    ("name", "owners"),
    [
        ("sigma", "hedge, reserve and allocate"),
        ("tolerance", "reserve"),
        ("vary", "sweep, compare and optimize"),
        ("shard", "the command line"),
    ],
)
def test_a_misplaced_keyword_is_told_where_it_belongs(name, owners):
    with pytest.raises(TypeError, match=f"outage has no parameter {name}: that is for {owners}$"):
        firmwatt.outage(**{name: 1})


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_run_after_its_parent():
    here = firmwatt.hedge(**SMALL, threads=2)
    here.to_html()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(firmwatt.hedge, (), SMALL | {"threads": 2}).get(20) == here
