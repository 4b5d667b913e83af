"""Messages name keywords to a Python caller, and flags on the command line."""

import firmwatt
import pytest

SMALL = {"paths": 500, "steps": 4, "quiet": True}


def test_an_error_names_the_keyword_or_the_flag(command):
    with pytest.raises(ValueError, match="^block_power: '-1' cannot be used"):
        firmwatt.hedge(block_power=-1)
    assert "--block-power: '-1'" in command.run("hedge", block_power=-1).stderr


def test_a_warning_names_keywords_and_their_values():
    warnings = firmwatt.hedge(jump_rate=3, **SMALL).warnings
    assert 'without process="jump", jump_rate has no effect' in warnings


def test_a_keyword_that_python_reserves(meter):
    with pytest.raises(ValueError, match="^from_ is 'soon'"):
        firmwatt.fit(meter, column="Hill", from_="soon")


def test_the_cases_of_a_sweep_name_keywords():
    good, bad = firmwatt.sweep("hedge", vary={"block_power": [1, -1]}, jump_rate=3, **SMALL).cases
    assert 'without process="jump", jump_rate has no effect' in good.warnings
    assert bad.status.startswith("block_power: '-1'")


@pytest.mark.parametrize("name", ["run --sigma 2.csv", "--sigma.csv", "a/--sigma"])
def test_the_callers_own_text_stays(name):
    with pytest.raises(ValueError) as refusal:
        firmwatt.fit(name)
    assert name in str(refusal.value)
    with pytest.raises(ValueError, match=f"^contract: '{name}'"):
        firmwatt.hedge(contract=name)


def test_an_option_that_the_study_lacks_is_pointed_out(meter):
    swept = firmwatt.sweep("hedge", vary={"sigma": [0.2]}, tolerance=0.5, **SMALL)
    tested = firmwatt.backtest(
        "hedge", meter, column="Hill", tolerance=0.5, reliability=0.5, **SMALL
    )
    assert swept.warnings[0] == tested.warnings[0] == "tolerance has no effect on hedge"


def test_the_titles_in_a_file_stay(tmp_path):
    title = "Bob's --scale 2"
    path = tmp_path / "meter.csv"
    path.write_text(f"Time,{title},Other\n2024-01-01 10:00,1,2\n2024-01-01 11:00,2,3\n")
    with pytest.raises(ValueError) as refusal:
        firmwatt.fit(path)
    assert title in str(refusal.value)
    assert "--" not in str(refusal.value).replace(title, "")
