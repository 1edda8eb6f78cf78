"""Synthetic scenarios for method `optimal`: one with every technology, and one small enough to solve on paper."""

import numpy as np
import yaml

from support.scenarios import load, plant, write_scenario

HOURS = np.arange(24)
HOSTILE = "<b>{{ link }}</b>'"


def every_technology(folder, **keys):
    """Two days in two-hour steps. Subsidised solar turns noon prices negative, which makes the stores burn energy."""
    sun = np.maximum(0, np.sin((HOURS % 12 - 3) * np.pi / 6)).round(3)
    heat = {"zone": "N", "heat_mw": "heat", "fuel": "gas", "boiler_efficiency": 0.9}
    store = {"storage_mwh": 40, "storage_mw": 10, "storage_efficiency": 0.95, "standing_loss": 0.01}
    fleet = {"zone": "N", "driving_km_per_h": 10_000, "kwh_per_km": 0.2, "charge_mw": 8, "energy_mwh": 30}
    tables = {
        "name": "coupled",
        "synthetic": True,
        "zones": [{"name": "N"}, {"name": "S", "value_of_lost_load": 900}, {"name": "Island"}],
        "fuels": [{"name": "gas", "price": 30, "co2_t_per_mwh": 0.2}],
        "demands": [load("north_mw", "north", zone="N"), load("south_mw", "south", zone="S"), load(5, zone="Island")],
        "generators": [
            plant("solar", 500, 0, zone="N", kind="volatile", technology="solar", profile="sun", curtailment_cost=8),
            plant("turbine", 150, zone="N", technology="gas_ocgt", fuel="gas", efficiency=0.4, load_change_cost=2),
            plant("nuclear", 40, 10, zone="S", technology="nuclear", loss_factor=0.95),
            plant("biomass", 30, 140, zone="S", technology="biomass"),
            plant("river", 5, 1, zone="S", kind="must_run", technology="hydro_run_of_river"),
            plant("diesel", 10, 200, zone="Island", technology="oil"),
        ],
        "consumers": [{"name": "electrolyser", "zone": "N", "capacity_mw": 30, "willingness_to_pay": 25}],
        "storages": [
            {"name": "battery", "zone": "N", "technology": "battery", "discharge_mw": 20, "energy_mwh": 60}
            | {"charge_efficiency": 0.9, "discharge_efficiency": 0.9, "initial_mwh": 10, "load_change_cost": 0.1}
        ],
        "hydro": [
            {"name": "lake", "zone": "S", "turbine_mw": 10, "reservoir_mwh": 300, "inflow_mw": 4, "pump_mw": 8}
            | {"pump_turbine_mw": 8, "pump_efficiency": 0.75, "pumped_reservoir_mwh": 50}
        ],
        "hybrid_boilers": [{"name": "boiler", **heat, "electric_mw": 15}],
        "chp_systems": [
            {"name": "district", **heat, **store, "capacity_mw": 40, "efficiency": 0.45, "power_to_heat": 1}
            | {"power_loss": 0.1, "electric_mw": 10, "load_change_cost": 1}
        ],
        "heat_pumps": [
            {"name": "homes", "zone": "N", "heat_mw": "heat", "capacity_mw": 7, "cop": 3, "backup_efficiency": 1}
            | store
        ],
        "cooling_systems": [{"name": "offices", "zone": "S", "cooling_mw": 9, "capacity_mw": 6, "cop": 3, **store}],
        "vehicles": [{"name": "cars", **fleet, "fuel": "gas", "fuel_kwh_per_km": 0.6}],
        "links": [{"name": HOSTILE, "from_zone": "N", "to_zone": "S", "forward_mw": 30, "efficiency": 0.95}],
    }
    curves = {
        "sun": sun,
        "north_mw": (100 + 30 * np.sin(HOURS / 2)).round(1),
        "south_mw": np.where(HOURS == 9, 200, 60 + HOURS % 5 * 6),
        "heat": (22 - 10 * sun).round(1),
    }
    return write_scenario(folder, len(HOURS), 120, curves, **(tables | keys))


def planned(folder):
    """The same with a CO2 cap, and wind that may be built."""
    path = every_technology(folder, co2_cap_t=500)
    document = yaml.safe_load(path.read_text())
    wind = {"kind": "volatile", "technology": "wind", "availability": 0.3, "annual_cost_per_mw": 300_000}
    document["generators"].append(plant("wind", 0, 0, zone="N", **wind))
    document["storages"][0] |= {"annual_cost_per_mwh": 20_000, "max_new_mwh": 20}
    path.write_text(yaml.safe_dump(document))
    return path


def on_paper(folder):
    """Four intervals of two hours. Zone A sells to B, whose demand is 10, 10, 100 and 100 MW, over a link of 50 MW.

    The link delivers 80%. B's battery takes 5 MW and keeps 80% of it. B's boiler needs 4, 4, 2 and 2 MW of heat, from
    fuel at 45 / 0.9 = 50 or from electricity. So B's price is 20 / 0.8 = 25 at first, then its own plant's 100.
    """
    return write_scenario(
        folder,
        4,
        120,
        {"b_mw": [10, 10, 100, 100], "heat": [4, 4, 2, 2]},
        name="on paper",
        zones=[{"name": "A"}, {"name": "B"}],
        demands=[load("b_mw", zone="B")],
        generators=[plant("coal", 200, 20, zone="A"), plant("peaker", 200, 100, zone="B")],
        storages=[
            {"name": "battery", "zone": "B", "charge_mw": 5, "discharge_mw": 50, "energy_mwh": 32}
            | {"charge_efficiency": 0.8, "initial_mwh": 0}
        ],
        hybrid_boilers=[
            {"name": "boiler", "zone": "B", "heat_mw": "heat", "fuel_price": 45, "boiler_efficiency": 0.9}
            | {"electric_mw": 10}
        ],
        links=[{"name": "BA", "from_zone": "B", "to_zone": "A", "forward_mw": 50, "efficiency": 0.8}],
    )


def workspace(shared_workspace):
    """Holds the runs `coupled`, `rolling` and `on paper`. Tests only read it."""

    def write(root):
        rolling = every_technology(root / "rolling", name="rolling", horizon={"window": "12h", "look_ahead": "6h"})
        return [planned(root / "coupled"), rolling, on_paper(root / "paper")]

    return shared_workspace("coupled", write)
