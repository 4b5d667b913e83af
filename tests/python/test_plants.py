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
    with pytest.raises(ValueError, match="no 'sigma'"):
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
    hedged = firmwatt.hedge(**scenario, weights=weights, **SMALL)
    assert list(hedged.parameters.plant_sigma) == [plant.sigma for plant in fit.plants]
    assert list(hedged.parameters.weights) == list(weights)
