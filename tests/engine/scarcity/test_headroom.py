"""Reserve taken from a run, and what the units earn from it."""

from statistics import NormalDist

import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from meritbook.engine import schedule
from support.scenarios import cleared, load, moment, of_unit, plant

BLOCK = {"mean_mw": 0, "std_mw": 100, "horizons_min": [7.5, 15]}
YEAR_H = 8784


def reserves(result):
    return result.scarcity_adders["reserve_mw"].to_list()


def test_headroom_profits_and_missing_money(tmp_path):
    generators = [
        plant("base", 100, 10, fixed_cost_per_year=3000 * YEAR_H),
        plant("ccgt", 200, 50, ramp_up_mw_per_h=240, fixed_cost_per_year=5000 * YEAR_H),
        plant("peaker", 40, 90, start_time_min=10, fixed_cost_per_year=1e5 * YEAR_H),
        plant("barred", 500, 95, provides_reserve=False),
        plant("wind", 500, 99, kind="volatile"),
    ]
    result = cleared(tmp_path, 2, 30, demands=[load(150)], generators=generators, scarcity=BLOCK)
    # The CCGT ramps 30 and 60 MW, and the peaker's 40 MW come in time for the second horizon only.
    assert reserves(result) == approx([30, 100] * 2)
    slow = 2950 / 2 * NormalDist(0, 100).cdf(-100)
    fast = 2950 / 2 * NormalDist(0, 100 * 0.5**0.5).cdf(-30) + slow
    found = {row["unit"]: row for row in result.scarcity_profits.to_dicts()}
    gain = 50 * fast + 30 * fast + 30 * slow
    columns = ("operating_profit_with_adder", "profit_per_mw_h_with_adder", "adder_benefit", "missing_money_with_adder")
    assert [found["ccgt"][column] for column in columns] == approx([gain, gain / 200, gain / 50, 0])
    assert found["base"]["operating_profit"] == approx(100 * 40)
    assert found["ccgt"]["missing_money"] == approx(5000, rel=3e-3)  # The rest is the leap day.
    assert found["peaker"]["missing_money"] - found["peaker"]["missing_money_with_adder"] == approx(40 * slow)
    covers = {"base": "always", "ccgt": "with_adder", "peaker": "never", "barred": None, "wind": None}
    assert {unit: row["covers_fixed_cost"] for unit, row in found.items()} == covers


def test_under_commitment_only_units_that_are_on_or_start_in_time_count(tmp_path):
    generators = [
        plant("on", 100, 10, min_mw=20, ramp_up_mw_per_h=200),
        plant("off", 300, 80, min_mw=50, start_cost=100),
        plant("quick", 60, 90, min_mw=10, start_cost=100, start_time_min=10, ramp_up_mw_per_h=120),
        plant("out", 60, 90, min_mw=40, availability=0.5, start_time_min=0),
    ]
    result = cleared(tmp_path, demands=[load(60)], generators=generators, scarcity=BLOCK)
    # The running unit ramps 25 MW, then reaches its capacity. The quick one has its minimum and five minutes of ramp.
    assert (result.method, reserves(result)) == ("commitment", approx([25, 40 + 10 + 10]))


def test_a_storage_counts_within_power_and_stored_energy(tmp_path):
    store = {"name": "store", "charge_mw": 20, "discharge_mw": 50, "energy_mwh": 20, "discharge_efficiency": 0.5}
    generators = [plant("cheap", 100, 10, provides_reserve=False), plant("dear", 100, 90, provides_reserve=False)]
    curves = {"mw": [80, 100, 150]}
    keys = {"demands": [load("mw")], "generators": generators, "storages": [store]}
    result = cleared(tmp_path, 3, curves=curves, scarcity=BLOCK | {"horizons_min": 15}, **keys)
    mw = of_unit(result.dispatch, "store", "mw")
    assert mw[0] == approx(-20) and mw[1] + mw[2] == approx(10)
    # It can stop charging; then 20 MWh give 40 MW for a quarter of an hour, less what is drawn; then it is empty.
    assert reserves(result) == approx([20, 40 - 4 * mw[1], 0])


def test_bands_limit_the_headroom_and_lost_load_takes_from_it(tmp_path):
    offers = [{"time": moment(0), "unit": "gas", "price": 30, "mw": 70}]
    keys = {"demands": [load(50)], "generators": [plant("gas", 200)], "offers": offers}
    result = cleared(tmp_path, 2, scarcity=BLOCK | {"horizons_min": 15, "value_of_lost_load": 8000}, **keys)
    assert reserves(result) == [20, -50]
    assert result.scarcity_adders["adder"][1] == 8000 - 3000


def test_only_the_named_zones_get_an_adder_whatever_the_windows(tmp_path, monkeypatch):
    keys = {
        "curves": {"mw": [10, 50, 90, 100]},
        "zones": [{"name": "A"}, {"name": "B"}],
        "demands": [load("mw", "a", zone="A"), load("mw", "b", zone="B")],
        "generators": [plant("ga", 100, 10, zone="A"), plant("gb", 120, 20, zone="B")],
        "scarcity": BLOCK | {"zones": "B", "horizons_min": 15},
    }
    whole = cleared(tmp_path, 4, **keys)
    assert reserves(whole) == [110, 70, 30, 20]
    assert (
        set(whole.price_variants.filter(variant="with_adder")["zone"]) == set(whole.scarcity_profits["zone"]) == {"B"}
    )
    monkeypatch.setattr(schedule, "CELLS_PER_WINDOW", 4)
    parts = cleared(tmp_path, 4, **keys)
    for table in ("scarcity_adders", "scarcity_profits", "reserve_demand_curves"):
        assert_frame_equal(getattr(whole, table), getattr(parts, table))


@pytest.mark.parametrize("committed", [{}, {"min_mw": 50, "start_cost": 100}])
def test_a_rolling_horizon_gives_the_reserve_of_every_window(tmp_path, committed):
    store = {"name": "store", "discharge_mw": 5, "energy_mwh": 5, "charge_efficiency": 0.9, "provides_reserve": False}
    generators = [plant("on", 100, 10), plant("idle", 300, 80, **committed)]
    keys = {"demands": [load("mw")], "generators": generators, "storages": [store]}
    keys |= {"horizon": {"window": "2h", "look_ahead": "1h"}, "scarcity": BLOCK | {"horizons_min": 15}}
    result = cleared(tmp_path, 6, curves={"mw": [10, 20, 30, 40, 50, 60]}, **keys)
    idle = 0 if committed else 300
    assert reserves(result) == approx([100 - mw + idle for mw in of_unit(result.dispatch, "on", "mw")])
