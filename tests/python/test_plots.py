"""`plot()` shows the result's own numbers, and `reproduce` is the command's."""

import pickle
import subprocess
import sys

import firmwatt
import numpy as np
import pytest

figures = pytest.importorskip("matplotlib.figure")

SMALL = {"steps": 6, "paths": 8000, "quiet": True}


@pytest.fixture
def ax():
    return figures.Figure().subplots()


def bars(container, side=1):
    """The ends of each error bar."""
    return [segment[:, side] for segment in container.lines[2][0].get_segments() if segment.size]


def test_a_sweep_has_a_line_for_each_value_of_its_second_parameter(ax, tmp_path):
    vary = {"band": [0, 0.1], "horizon": [3, 1, 2]}
    result = firmwatt.sweep("hedge", vary=vary, **SMALL)
    assert result.plot("committed_power", ax=ax) is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("horizon (h)", "committed_power (kW)")
    assert [line.get_label() for line in ax.containers] == ["band = 0", "band = 0.1"]
    expected = [result.cases[i].results.committed_power for i in (4, 5, 3)]
    assert ax.containers[1].lines[0].get_xydata().tolist() == [
        [x, figure.value] for x, figure in zip((1, 2, 3), expected, strict=True)
    ]
    np.testing.assert_allclose(bars(ax.containers[1]), [figure.ci95 for figure in expected])
    ax.figure.savefig(tmp_path / "figure.pdf")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(ValueError, match="no figure bufer.*buffer"):
        result.plot("bufer", ax=ax)


def test_a_comparison_shows_its_differences(ax):
    cases = [{"label": "paper"}, {"label": "$1 or $2^^", "policy": "static"}, {"band": 0.2}]
    result = firmwatt.compare("hedge", case=cases, **SMALL)
    result.plot("error_std", ax=ax).figure.draw_without_rendering()
    expected = [case.difference.error.std.ci95 for case in result.cases[1:]]
    np.testing.assert_allclose(bars(ax.containers[0], side=0), expected)
    assert "band = 0.2" in ax.get_yticklabels()[1].get_text()


def test_a_search_shows_its_trials_and_its_best(ax):
    result = firmwatt.optimize("hedge", vary={"band": (0.01, 1, "log")}, minimize="buffer", **SMALL)
    result.plot(ax=ax)
    tried, best = ax.containers
    assert len(bars(tried)) == len(result.tried)
    np.testing.assert_allclose(bars(best), [result.best.results.buffer.ci95])
    assert ax.get_xscale() == "log"


def test_a_single_run_shows_quantiles_and_marks_what_is_unreliable(ax):
    result = firmwatt.evaluate(lambda power: power[:, -1], quantiles=[0.5, 0.99999], **SMALL)
    result.plot(ax=ax)
    np.testing.assert_allclose(bars(ax.containers[0])[0], result.figure.quantiles[0].ci95)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["unreliable"]


def test_every_plot_of_a_report_is_drawn_even_after_pickling(meter):
    home = meter.with_name("synthetic-home.csv")
    for result in (
        firmwatt.hedge(**SMALL),
        firmwatt.reserve(battery_energy=5, **SMALL),
        firmwatt.outage(series=home, column="PV", load_column="Load", battery_energy=8, quiet=True),
        firmwatt.allocate(paths=100, quiet=True),
        firmwatt.fit(meter, column="Hill", quiet=True),
    ):
        kept = pickle.loads(pickle.dumps(result))
        count = result.to_html().count("<svg")
        for place in [None, *range(count)]:
            assert kept.plot(place, ax=figures.Figure().subplots()).has_data()
        with pytest.raises(ValueError, match=f"report has {count}"):
            kept.plot(count)


def test_matplotlib_is_needed_only_to_plot():
    code = "import sys; sys.modules['matplotlib'] = None; import firmwatt\n"
    code += "result = firmwatt.hedge(paths=9, quiet=True); print('ran'); result.plot()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stdout == "ran\n"
    assert "pip install matplotlib" in done.stderr


def test_reproduce_gives_the_commands_claims_and_figures(command, tmp_path, ax):
    result = firmwatt.reproduce(paths=4000, output=tmp_path / "paper")
    expected = command.json("reproduce", paths=4000, report=tmp_path / "paper.html")
    assert result == expected["results"]
    claims, table = result.to_pandas(), (tmp_path / "paper/claims.md").read_text()
    assert (claims["holds"].sum(), len(claims)) == (table.count("| yes |"), table.count("\n|") - 2)
    assert result.to_html() == (tmp_path / "paper.html").read_text()
    assert result.plot(0, ax=ax).has_data()


def test_the_nines_of_a_reliability_are_told_apart(ax):
    far = {"importance": True, **SMALL}
    vary = {"reliability": [0.99, 0.9999999, 0.999999999], "band": [0, 0.01]}
    result = firmwatt.sweep("hedge", vary=vary, **far)
    result.plot("buffer", ax=ax)
    assert ax.get_xscale() == "logit"
    assert [float(tick.get_text()) for tick in ax.get_xticklabels()] == vary["reliability"]
    lines = result.plot("buffer", x="band", ax=figures.Figure().subplots()).containers
    assert [line.get_label() for line in lines] == [
        f"reliability = {level}" for level in vary["reliability"]
    ]
    curve = firmwatt.hedge(reliability=0.999999999, **far)
    ticks = curve.plot("buffer_curve", ax=figures.Figure().subplots()).get_xticklabels()
    assert ticks[-1].get_text() == "0.999999999"


def test_rare_chances_get_a_logarithmic_axis(ax):
    result = firmwatt.sweep("hedge", vary={"shortfall_above": [2, 20]}, importance=True, **SMALL)
    assert result.plot("shortfall_above", ax=ax).get_yscale() == "log"


def test_a_search_for_a_weighted_sum_shows_its_best(ax):
    result = firmwatt.optimize("hedge", vary={"band": (0, 1)}, minimize="buffer + 2*band", **SMALL)
    result.plot(ax=ax)
    np.testing.assert_allclose(bars(ax.containers[-1]), [result.best.objective.ci95])


def test_a_fan_of_few_steps_is_two_bands_of_one_colour(ax):
    firmwatt.hedge(**SMALL).plot("Generation", ax=ax)
    outer, inner = ax.collections
    assert not ax.containers
    np.testing.assert_array_equal(outer.get_facecolor(), inner.get_facecolor())


def test_a_refused_reliability_does_not_spoil_the_axis(ax):
    result = firmwatt.sweep("hedge", vary={"reliability": [0.9, 0.99, 1]}, **SMALL)
    result.plot("buffer", ax=ax).figure.draw_without_rendering()
    assert np.isfinite(ax.get_xlim()).all()
