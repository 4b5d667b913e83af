"""Uses what release 0.2.0 added to the Python interface, and checks what it gets.

Never edit this file: if it stops passing, so have users' programs.
"""

import math
import warnings

import firmwatt
import numpy as np
import pandas as pd

SMALL = {"steps": 12, "paths": 4096, "exchange_loss": 0.01}


def near(value, expected):
    return math.isclose(value, expected, rel_tol=1e-7)


def use_outage():
    hour = np.arange(960)
    sun = np.maximum(6 - abs(hour % 24 - 12), 0) * (1 + hour // 24 * 7 % 11) / 16
    times = pd.date_range("2023-01-01", periods=960, freq="h")
    home = pd.DataFrame({"PV (kW)": sun, "Load (kW)": 0.25 + hour * 13 % 17 / 32}, times)
    site = {"duration": 12, "reliability": 0.8, "scale": 1.5, "battery_power": 1}
    site |= {"battery_energy": 2.5, "generator_power": 0.25, "fuel": 0.5, "fuel_slope": 0.25}

    replay = firmwatt.outage(series=home["PV (kW)"], load=home["Load (kW)"], **site)
    assert replay.starts == 949 and near(replay.energy_needed.value, 3.25)
    assert near(replay.whole_record_energy_needed, 16.65625) and replay.power_needed.reliable
    assert list(replay.by_month.to_pandas()["name"]) == ["Jan", "Feb"]
    assert replay.survival[-1].value == replay.survival_probability.value
    columns = {"column": "PV", "load_column": "Load"}
    assert firmwatt.outage(series=home, **columns, **site).energy_needed == replay.energy_needed

    model = firmwatt.fit(home, **columns, process="site").parameters.site_model
    simulated = firmwatt.outage(site_model=model, paths=2048, per_path=True, **site)
    assert abs(simulated.energy_needed / 3.25 - 1) < 0.3
    assert simulated.per_path["energy_needed"].shape == (2048,)


def use_policies_and_decisions():
    banded = firmwatt.hedge(**SMALL, policy="whalley-wilmott", risk_aversion=20)
    assert near(banded.committed_power.value, 14.67562858)
    assert f"{banded.committed_power:.1f}" == "14.7" and banded.committed_power < 15

    table = {"holdings": np.array([[-1.0, 0.0]]), "holding_hours": [0], "holding_powers": [10, 60]}
    gap = firmwatt.hedge(**SMALL, **table).error.std - firmwatt.hedge(**SMALL).error.std
    assert near(gap, 1.725441187)

    def half(hours, power):
        return np.full_like(hours * power, -0.5)

    cases = [{}, {"label": "half", "holdings": half}]
    pair = firmwatt.compare("hedge", case=cases, metric="error_std", **SMALL)
    assert pair.cases[1].verdict.error_std.word == "worse" and pair.conclusion
    assert pair.cases[1].difference.error.std.ci95[0] > 0 and len(pair.to_pandas()) == 2

    search = firmwatt.optimize(
        "hedge", vary={"policy_sigma": (0.1, 0.6)}, minimize="error_std", **SMALL
    )
    assert abs(search.best.parameters.policy_sigma - 0.3) < 0.1 and len(search.tried) > 3


def use_a_study_of_your_own():
    def dips(power):
        return {"lowest": power.min(axis=1), "dark": (power < 10).any(axis=1)}

    found = firmwatt.evaluate(dips, steps=12, paths=4096)
    expected = dips(firmwatt.paths(steps=12, paths=4096))
    assert near(found.lowest.mean.value, expected["lowest"].mean())
    assert near(found.dark.mean.value, expected["dark"].mean())


if __name__ == "__main__":
    warnings.simplefilter("ignore", firmwatt.ResultWarning)
    use_outage()
    use_policies_and_decisions()
    use_a_study_of_your_own()
