"""A made-up market whose effects can be derived on paper.

Two days in Brisbane, 28 February and 1 March 2025, so one in Dec-Feb and one in Mar-May. The load is 100 MW.

    plant   MW   fuel price   efficiency   cost   t/MWh
    coal    80   8            0.4          20     0.32 / 0.4 = 0.8
    gas     50   25           0.5          50     0.2 / 0.5 = 0.4

The sun shines fully from 10 to 14 h: 8 of the 48 hours. Without it gas sets 50 throughout, and turnover is
50 × 100 × 48 = 240,000. With 40 MW of it, coal gives 60 MW in those hours and sets 20.
"""

from datetime import datetime

import polars as pl

from support.observed import generator, observed
from support.scenarios import write_scenario

START, END, CLOCK = datetime(2025, 2, 28), datetime(2025, 3, 2), "Australia/Brisbane"
SUN = pl.col("time").dt.hour().is_between(10, 13).cast(float)
ODD_ZONE = "<i>O'Hare</i> $zone"


def market(folder, name, sun_mw=0, load="load", gas=None, zones=("Q",), time=None, **keys):
    folder = folder / name
    folder.mkdir(parents=True)
    hours = pl.DataFrame({"time": pl.datetime_range(START, END, "1h", closed="left", eager=True)})
    hours.with_columns(sun=SUN, load=100.0 if load == "load" else 100 - 40 * SUN).write_csv(folder / "curves.csv")
    gas = gas or {"fuel": "gas", "efficiency": 0.5}
    plants = [
        {"name": "coal", "technology": "hard_coal", "capacity_mw": 80, "fuel": "coal", "efficiency": 0.4},
        {"name": "gas", "technology": "gas", "capacity_mw": 50, **gas},
        {"name": "sun", "technology": "solar", "kind": "volatile", "capacity_mw": sun_mw, "profile": "sun"},
    ]
    return write_scenario(
        folder,
        name=name,
        time={"start": "2025-02-28", "end": "2025-03-02", "step": "1h", "timezone": CLOCK} | (time or {}),
        series=["curves.csv"],
        zones=[{"name": zone} for zone in zones],
        demands=[{"name": f"load{i}", "zone": zone, "mw": "load"} for i, zone in enumerate(zones)],
        fuels=[{"name": "coal", "price": 8, "co2_t_per_mwh": 0.32}, {"name": "gas", "price": 25, "co2_t_per_mwh": 0.2}],
        generators=[
            plant | {"name": plant["name"] + "2" * i, "zone": zone}
            for i, zone in enumerate(zones)
            for plant in (plants[:2] if i else plants)
        ],
        **keys,
    )


def scenarios(root):
    return [
        market(root, "base"),
        market(root, "sunny", 40, support_cost_per_mwh=30),
        market(root, "netted", load="net"),
        market(root, "offers", 40, gas={"offer_price": 50}),
        market(root, "dollars", 40, currency="AUD"),
        market(root, "short", 40, time={"end": "2025-03-01"}),
        market(root, "coarse", 40, time={"step": "2h"}),
        market(root, "pair", zones=("Q", ODD_ZONE)),
        market(root, "sunny_pair", 40, zones=("Q", ODD_ZONE)),
        observed(
            root / "seen",
            "seen",
            START,
            END,
            "1h",
            {"price": 60.0, "solar": 40 * SUN},
            CLOCK,
            generators=[generator("solar")],
        ),
    ]


def workspace(shared_workspace):
    return shared_workspace("effects", scenarios)
