"""Method `stack` against PyPSA: 300 units for 8,760 hours, from loaded inputs to prices and each unit's profit."""

import logging
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fleet import FUELS, write_fleet
from measure import measure, row

Figures = tuple[np.ndarray, float]
"""Hourly prices, and the generators' total revenue less variable costs."""


def ours(path: Path) -> Callable[[], Figures]:
    import meritbook

    scenario = meritbook.load_scenario(path)

    def work() -> Figures:
        result = meritbook.clear(scenario)
        units = result.unit_results.filter(result.unit_results["kind"] != "demand")
        return result.prices["price"].to_numpy(), float((units["revenue"] - units["variable_cost"]).sum())

    return work


def peer(path: Path, hourly_costs: bool, storages: Sequence[dict[str, Any]] = ()) -> Callable[[], Figures]:
    """With storages, the second figure is the total cost."""
    import pandas as pd
    import pypsa

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    series = pd.read_parquet(path.with_name("series.parquet")).drop(columns="time")
    units = pd.read_csv(path.with_name("generators.csv"), index_col="name")
    plants, volatile = units[units.fuel.notna()], units[units.fuel.isna()]

    def work() -> Figures:
        fuel = series[plants.fuel].to_numpy() if hourly_costs else np.array([FUELS[f][0] for f in plants.fuel])
        co2 = 70 * np.array([FUELS[f][1] for f in plants.fuel])
        cost = (fuel + co2) / plants.efficiency.to_numpy() + plants.variable_om.to_numpy()
        network = pypsa.Network(snapshots=series.index)
        network.add("Bus", "zone")
        network.add("Load", "load", bus="zone", p_set=series.load_mw)
        network.add("Generator", plants.index, bus="zone", p_nom=plants.capacity_mw, marginal_cost=cost)
        network.add(
            "Generator", volatile.index, bus="zone", p_nom=volatile.capacity_mw, p_max_pu=series[volatile.index]
        )
        network.add("Generator", "lost load", bus="zone", p_nom=1e6, marginal_cost=3000)
        for store in storages:
            mw = store["discharge_mw"]
            losses = {"efficiency_store": store["charge_efficiency"], "cyclic_state_of_charge": True}
            network.add(
                "StorageUnit", store["name"], bus="zone", p_nom=mw, max_hours=store["energy_mwh"] / mw, **losses
            )
        network.optimize(solver_name="highs", log_to_console=False, progress=False)
        price, output = network.buses_t.marginal_price["zone"].to_numpy(), network.generators_t.p[units.index]
        if storages:
            return price, float(network.objective)
        return price, float((price @ output.to_numpy()).sum() - (output[plants.index].to_numpy() * cost).sum())

    return work


def main() -> None:
    for hourly_costs in (False, True):
        with tempfile.TemporaryDirectory() as folder:
            path = write_fleet(Path(folder), hourly_costs=hourly_costs)
            us, them = measure(ours, path, repeats=5), measure(peer, path, hourly_costs)
        np.testing.assert_allclose(us.value[0], them.value[0], atol=1e-6)
        np.testing.assert_allclose(us.value[1], them.value[1], rtol=1e-9)
        costs = "hourly" if hourly_costs else "constant"
        label = f"`stack.py`: 300 units × 8,760 hours with {costs} fuel prices, to prices and finance"
        row(label, us, f"PyPSA: {them}", f"{them.seconds / us.seconds:.0f} times faster")


if __name__ == "__main__":
    main()
