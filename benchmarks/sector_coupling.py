"""Method `optimal` against PyPSA on the reference case `6_all.yml`. Ours is solved and explained; PyPSA's is solved."""

import logging
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from measure import measure, reference
from measure import row as table_row


def ours(path: Path) -> Callable[[], float | None]:
    import meritbook

    scenario = meritbook.load_scenario(path)
    return lambda: meritbook.clear(scenario).objective


def _store(network: Any, name: str, bus: str, mw: tuple[float, float], mwh: float, **fields: float) -> None:
    charge, discharge = mw
    sizes = {"p_nom": discharge, "p_min_pu": -charge / discharge, "max_hours": mwh / discharge}
    network.add("StorageUnit", name, bus=bus, cyclic_state_of_charge=True, **sizes, **fields)


def _heat_system(network: Any, row: dict[str, Any], series: Any) -> None:
    name = row["name"]
    network.add("Bus", name)
    network.add("Load", name, bus=name, p_set=series[row["heat_mw"]])
    if "boiler_efficiency" in row:
        cost = row["fuel_price"] / row["boiler_efficiency"]
        network.add("Generator", f"{name} boiler", bus=name, p_nom=1e6, marginal_cost=cost)
    if "cop" in row:
        network.add("Link", name, bus0="DE", bus1=name, p_nom=row["capacity_mw"], efficiency=series[row["cop"]])
    efficiency = row.get("electric_efficiency") or row["backup_efficiency"]
    network.add(
        "Link", f"{name} electric", bus0="DE", bus1=name, p_nom=row.get("electric_mw", 1e6), efficiency=efficiency
    )
    if "storage_mwh" in row:
        losses = dict.fromkeys(("efficiency_store", "efficiency_dispatch"), row["storage_efficiency"])
        _store(
            network,
            name,
            name,
            (row["storage_mw"],) * 2,
            row["storage_mwh"],
            standing_loss=row["standing_loss"],
            **losses,
        )


def _network(case: dict[str, Any], series: Any) -> Any:
    import pypsa

    network = pypsa.Network(snapshots=series.index)
    network.add("Bus", "DE")
    network.add("Load", "load", bus="DE", p_set=series.load_mw)
    network.add("Generator", "lost load", bus="DE", p_nom=1e6, marginal_cost=3000)
    for row in case["generators"]:
        profile = series[row["profile"]] if "profile" in row else 1
        network.add(
            "Generator",
            row["name"],
            bus="DE",
            p_nom=row["capacity_mw"],
            p_max_pu=profile,
            marginal_cost=row["marginal_cost"],
        )
    for row in case["consumers"]:
        network.add(
            "Generator",
            row["name"],
            bus="DE",
            p_nom=row["capacity_mw"],
            sign=-1,
            marginal_cost=-row["willingness_to_pay"],
        )
    for row in case["storages"]:
        losses = {"efficiency_store": row["charge_efficiency"], "efficiency_dispatch": row["discharge_efficiency"]}
        _store(network, row["name"], "DE", (row["charge_mw"], row["discharge_mw"]), row["energy_mwh"], **losses)
    for row in case["hybrid_boilers"] + case["chp_systems"] + case["heat_pumps"]:
        _heat_system(network, row, series)
    for row in case["chp_systems"]:
        name, price = row["name"], row["fuel_price"]
        network.add("Generator", name, bus="DE", p_nom=row["capacity_mw"], marginal_cost=price / row["efficiency"])
        network.add("Generator", f"{name} heat", bus=name, p_nom=1e6, marginal_cost=price * row["power_loss"])
    return network


def peer(path: Path) -> Callable[[], float]:
    import pandas as pd
    import pypsa  # noqa: F401 (imported before the clock starts)

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    case, series = yaml.safe_load(path.read_text()), pd.read_csv(path.with_name("profiles.csv"))

    def constraints(network: Any, snapshots: Any) -> None:
        model = network.model

        def of(variable: str, name: str) -> Any:
            return model[variable].sel(name=name, drop=True)

        for row in case["generators"] + case["consumers"] + case["chp_systems"]:
            name = row["name"]
            load = 1 * of("Generator-p", name)
            if "power_to_heat" in row:
                heat = of("Generator-p", f"{name} heat")
                model.add_constraints(row["power_to_heat"] * heat <= load)
                load = load + row["power_loss"] * heat
                model.add_constraints(load <= row["capacity_mw"])
            if "load_change_cost" in row:
                up, down = (model.add_variables(lower=0, coords=[snapshots[1:]]) for _ in range(2))
                model.add_constraints(load.diff("snapshot").isel(snapshot=slice(1, None)) == up - down)
                model.objective += row["load_change_cost"] * (up + down).sum()
        for row in case["heat_pumps"]:
            made = of("Link-p", row["name"]) * series[row["cop"]].rename_axis("snapshot")
            model.add_constraints(of("StorageUnit-p_store", row["name"]) <= made)

    def work() -> float:
        network = _network(case, series)
        network.optimize(solver_name="highs", extra_functionality=constraints, log_to_console=False, progress=False)
        return float(network.objective)

    return work


def main() -> None:
    path = reference("sector-coupling", "6_all.yml")
    us, them = measure(ours, path), measure(peer, path)
    np.testing.assert_allclose(us.value, them.value, rtol=1e-6)
    ratios = f"{them.seconds / us.seconds:.1f} times faster in {us.peak_mb / them.peak_mb:.0%} of the memory"
    table_row(
        "`sector_coupling.py`: a year with every heat technology, solved and explained", us, f"PyPSA: {them}", ratios
    )


if __name__ == "__main__":
    main()
