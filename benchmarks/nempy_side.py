"""nempy's side of `five_regions.py`. It runs in its own environment: FOLDER VARIANT EVERY, JSON on the last line."""

import json
import sys
import time
import warnings
from pathlib import Path

import pandas as pd
from nempy import markets
from nempy.historical_inputs.interconnectors import create_loss_functions

NAMES = {
    "min_mw": "min",
    "max_mw": "max",
    "available_mw": "capacity",
    "demand_mw": "demand",
    "loss_demand_mw": "loss_function_demand",
    "point": "loss_segment",
    "flow_mw": "break_point",
}


def read(folder: Path, name: str) -> pd.DataFrame:
    frame = pd.read_csv(next(folder.glob(f"{name}.csv*"))).rename(columns=NAMES)
    if "duid" in frame:
        frame["unit"] = frame["duid"] + "_" + frame["direction"]
        frame["dispatch_type"] = frame["direction"].map({"GEN": "generator", "LOAD": "load"})
    return frame


def inputs(tables: dict[str, pd.DataFrame], end: str) -> dict[str, pd.DataFrame]:
    """One interval's tables as nempy wants them."""
    now = {name: rows[rows.interval_end == end] if "interval_end" in rows else rows for name, rows in tables.items()}
    offers, key = now["offers"].astype({"band": str, "price": float, "mw": float}), ["unit", "dispatch_type"]
    bands = [str(band) for band in range(1, 11)]
    volume, price = (offers.pivot(index=key, columns="band", values=c).reindex(columns=bands) for c in ("mw", "price"))
    links = now["interconnectors"][["interconnector", "from_region", "to_region"]]
    limits = now.get("interconnector_limits", now["interconnectors"])[["interconnector", "min", "max"]]
    return now | {
        "volume": volume.fillna(0.0).reset_index(),
        "price": price.ffill(axis=1).bfill(axis=1).reset_index(),
        "units": now["units"][now["units"].unit.isin(offers.unit)][[*key, "region", "loss_factor"]],
        "capacity": now["availability"][now["availability"].unit.isin(offers.unit)][[*key, "capacity"]],
        "links": links.merge(limits).astype({"min": float, "max": float}),
    }


def dispatch(now: dict[str, pd.DataFrame]) -> dict[str, float]:
    market = markets.SpotMarket(market_regions=list(now["demand"].region), unit_info=now["units"].copy())
    market.set_unit_volume_bids(now["volume"])
    market.set_unit_price_bids(now["price"])
    market.set_unit_bid_capacity_constraints(now["capacity"].astype({"capacity": float}))
    market.set_demand_constraints(now["demand"][["region", "demand"]])
    market.set_interconnectors(now["links"])
    losses = create_loss_functions(now["interconnectors"], now["loss_demand_coefficients"], now["demand"])
    market.set_interconnector_losses(losses, now["loss_breakpoints"].astype({"break_point": float}))
    market.dispatch()
    return dict(market.get_energy_prices()[["region", "price"]].to_numpy())


def main(folder: Path, variant: str, every: int) -> None:
    warnings.simplefilter("ignore")
    names = ["units", "offers", "availability", "demand", "interconnectors", "loss_demand_coefficients"]
    names += ["loss_breakpoints"] + ["interconnector_limits"] * (variant == "limits")
    tables = {name: read(folder, name) for name in names}
    prepared = {end: inputs(tables, end) for end in tables["demand"].interval_end.unique()[::every]}
    start = time.perf_counter()
    prices = {end: dispatch(now) for end, now in prepared.items()}
    print(json.dumps({"seconds": (time.perf_counter() - start) / len(prices), "prices": prices}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
