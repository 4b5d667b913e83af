"""Several plants, in the forms that Python has for them."""

import firmwatt
import numpy as np
import pandas as pd
import pytest

PLANTS = {"name": ["sun", "wind"], "p0": [14, 11], "mu": [0.1, 0.0], "sigma": [0.25, 0.4]}
SMALL = {"steps": 5, "paths": 100, "quiet": True}


def test_plants_and_correlations_may_be_frames_dictionaries_or_arrays():
    frame = pd.DataFrame(PLANTS)
    matrix = np.array([[1, 0.3], [0.3, 1]])
    named = pd.DataFrame(matrix, index=PLANTS["name"], columns=PLANTS["name"])
    expected = firmwatt.hedge(plants=PLANTS, correlation=0.3, **SMALL)
    assert [plant.name for plant in expected.plants] == PLANTS["name"]
    for plants, correlations in (
        (frame, matrix),
        (frame.set_index("name"), named),
        (frame.to_dict("records"), matrix.tolist()),
    ):
        found = firmwatt.hedge(plants=plants, correlations=correlations, **SMALL)
        assert found.error.std.value == expected.error.std.value
    with pytest.raises(ValueError, match="sigma"):
        firmwatt.hedge(plants=[{"p0": 1, "mu": 0}], **SMALL)


def test_paths_and_functions_can_see_each_plant():
    each = firmwatt.paths(plants=PLANTS, each_plant=True, **SMALL)
    assert each.shape == (100, 2, 6)
    assert np.allclose(each.sum(axis=1), firmwatt.paths(plants=PLANTS, **SMALL))
    result = firmwatt.evaluate(
        lambda power: {"wind": power[:, 1, -1]}, plants=PLANTS, each_plant=True, **SMALL
    )
    assert result.wind.mean.value == pytest.approx(each[:, 1, -1].mean())


def test_a_fit_and_an_allocation_feed_the_hedge():
    power = firmwatt.paths(plants=PLANTS, correlation=0.5, each_plant=True, paths=1)[0]
    meter = pd.DataFrame(power.T, columns=PLANTS["name"])
    fit = firmwatt.fit(meter, columns=PLANTS["name"], step="1min", unit="kW", quiet=True)
    scenario = {"plants": fit.plants, "correlations": fit.correlations, "demand": 5}
    weights = firmwatt.allocate(**scenario, paths=0).weights
    with pytest.warns(firmwatt.ResultWarning, match="taken as independent"):
        apart = firmwatt.allocate(plants=fit.plants, demand=5, paths=0)
    with pytest.raises(TypeError, match="give the result's weights as weights"):
        firmwatt.hedge(**scenario, weights_from=apart)
    hedged = firmwatt.hedge(**scenario, weights=weights, **SMALL)
    assert list(hedged.parameters.plant_sigma) == [plant.sigma for plant in fit.plants]
    assert list(hedged.parameters.weights) == list(weights)


THREE = pd.DataFrame(
    {"p0": [14, 11, 5], "mu": 0.1, "sigma": [0.25, 0.4, 0.2], "role": ["both", "units", "both"]},
    index=list("abc"),
)
MATRIX = pd.DataFrame([[1, 0.1, 0.8], [0.1, 1, -0.2], [0.8, -0.2, 1]], list("abc"), list("abc"))
ROWS = THREE.reset_index(names="name")


@pytest.mark.parametrize(
    "plants",
    [
        THREE.rename_axis("site"),
        THREE.to_dict(),
        THREE.to_dict("index"),
        {"p0": THREE.p0, "mu": 0.1, "sigma": THREE.sigma[::-1], "role": THREE.role[::-1]},
        ROWS.rename(columns=str.title).to_dict("records"),
        list(ROWS.itertuples(index=False)),
    ],
)
def test_every_form_of_the_plants_keeps_their_names_and_roles(plants):
    expected = firmwatt.hedge(plants=ROWS, correlations=MATRIX.values, weights=[0.9, 1], **SMALL)
    shuffled = MATRIX.loc[list("cab"), list("bca")]
    found = firmwatt.hedge(
        plants=plants, correlations=shuffled, weights={"c": 1, "a": 0.9}, **SMALL
    )
    assert found == expected


def test_a_sorted_frame_of_plants_goes_by_its_rows_numbers():
    plants = THREE.drop(columns="role").reset_index(drop=True).sort_values("p0")
    labelled = {"correlations": pd.DataFrame(MATRIX.values), "weights": pd.Series([0.9, 0.5, 1])}
    in_order = {"correlations": MATRIX.values[::-1, ::-1], "weights": [1, 0.5, 0.9]}
    found = firmwatt.hedge(plants=plants, **labelled, **SMALL)
    assert found == firmwatt.hedge(plants=plants, **in_order, **SMALL)


def test_nothing_said_of_the_plants_is_dropped_in_silence(tmp_path):
    misspelt = firmwatt.hedge(plants=PLANTS | {"rol": ["both", "units"]}, **SMALL)
    assert any("'rol'" in warning for warning in misspelt.warnings)
    with pytest.raises(ValueError, match="already lists the plants"):
        firmwatt.hedge(plants=PLANTS, plant_sigma=[1, 1], **SMALL)
    ROWS.to_csv(tmp_path / "plants.csv", index=False)
    with pytest.raises(ValueError, match="cannot be matched to the plants in a file"):
        firmwatt.hedge(plants=tmp_path / "plants.csv", weights={"c": 1, "a": 0.5}, **SMALL)
