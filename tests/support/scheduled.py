"""Runs of method commitment for the warehouse: one with every rule, and one small enough to solve on paper."""

from support.scenarios import load, plant, write_scenario

HOSTILE = "<b>ccgt</b>'"


def every_rule(folder, **keys):
    """Two days in two-hour steps. Coal trips for four hours, and the CCGT starts for each day's peak."""
    demand = [150, 140, 140, 200, 330, 390, 380, 400, 420, 330, 220, 160]
    ramps = {"ramp_up_mw_per_h": 40, "ramp_down_mw_per_h": 40}
    tables = {
        "name": "every rule",
        "synthetic": True,
        "fuels": [{"name": "gas", "price": 25, "co2_t_per_mwh": 0.2}],
        "co2_price": 10,
        "demands": [load("mw")],
        "generators": [
            plant(
                "coal", 200, 20, min_mw=80, always_on=True, availability="coal", min_down_h=4, initial_mw=150, **ramps
            ),
            plant(HOSTILE, 200, fuel="gas", efficiency=0.5, min_mw=90, min_load_cost=300, loss_factor=0.98, **ramps)
            | {"min_up_h": 6, "min_down_h": 4, "start_limit_mw": 140, "stop_limit_mw": 140}
            | {"initial_on": False, "initial_hours": 10},
            plant("engine", 40, 70, min_mw=20, start_cost=100, offer_price=75, load_change_cost=1),
            plant("turbine", 400, 90, supply_slope=0.2, ramp_up_mw_per_h=300, ramp_down_mw_per_h=300),
            plant("river", 20, 1, kind="must_run"),
        ],
        "start_costs": [{"unit": HOSTILE, "hours_off": hours, "cost": cost} for hours, cost in ((4, 500), (14, 900))],
        "cost_segments": [{"unit": HOSTILE, "from_mw": 150, "efficiency": 0.45}],
        "storages": [
            {"name": "pumps", "discharge_mw": 30, "energy_mwh": 150, "charge_efficiency": 0.8, "empty_daily": True}
            | {"charge_ramp_mw_per_h": 12, "discharge_ramp_mw_per_h": 12}
        ],
        "reserves": [
            {"name": "fast", "requirement_mw": 30, "response_min": 10, "shares_ramp": True},
            {"name": "slow", "requirement_mw": 25, "response_min": 30, "procurement": "run"},
            {"name": "down", "direction": "down", "requirement_mw": 60, "response_min": 30, "shortage_price": 15},
        ],
    }
    curves = {"mw": demand * 2, "coal": [1] * 17 + [0] * 2 + [1] * 5}
    return write_scenario(folder, 24, 120, curves, **(tables | keys))


def on_paper(folder):
    """Four steps of twelve hours, with a demand of 0, 80, 80 and 0 MW, and 30 MW of reserve in the second.

    Coal (100 MW at 20, 6,000 a start) runs in the middle two. In the first of them it is held to 70 MW by the reserve,
    so the peaker sets a price of 50, and reserve is worth 30. Day one leaves it 12 × (70 + 30) × 30 - 6,000 = 30,000.
    In the second it sets the price of 20 itself. Its 100 an hour for being on makes that 28,800, and day two a loss of
    1,200. A price of 20 + 1,200 / (12 × 80) = 21.25 removes the loss, and is below the idle peaker's offer.
    """
    return write_scenario(
        folder,
        4,
        720,
        {"mw": [0, 80, 80, 0], "needed": [0, 30, 0, 0]},
        name="on paper",
        solver={"gap": 0},
        demands=[load("mw")],
        generators=[
            plant("coal", 100, 20, min_mw=40, start_cost=6000, min_load_cost=100, initial_on=False),
            plant("peaker", 100, 50, provides_reserve=False),
        ],
        reserves=[{"name": "spin", "requirement_mw": "needed"}],
    )


def workspace(shared_workspace):
    """Holds the runs `every rule`, `receding` and `on paper`. Tests only read it."""

    def write(root):
        receding = every_rule(root / "receding", name="receding", horizon={"window": "12h", "look_ahead": "12h"})
        return [every_rule(root / "whole"), receding, on_paper(root / "paper")]

    return shared_workspace("scheduled", write)
