"""Small scenarios written to disk, as a user would."""

from datetime import UTC, datetime, timedelta

import polars as pl
import yaml

import meritbook

START = datetime(2024, 1, 1, tzinfo=UTC)


def moment(interval, minutes=60):
    return (START + timedelta(minutes=minutes * interval)).isoformat()


def write_scenario(folder, intervals=1, minutes=60, curves=None, **keys):
    """`curves` maps series' names to one value per interval."""
    folder.mkdir(parents=True, exist_ok=True)
    document = {
        "name": "case",
        "time": {"start": moment(0), "end": moment(intervals, minutes), "step": f"{minutes}min"},
    }
    if curves:
        times = [moment(interval, minutes) for interval in range(intervals)]
        pl.DataFrame({"time": times, **curves}, strict=False).write_csv(folder / "curves.csv")
        document["series"] = [{"path": "curves.csv", "step": f"{minutes}min"}]
    path = folder / "scenario.yml"
    path.write_text(yaml.safe_dump(document | keys, sort_keys=False, default_flow_style=None, width=999))
    return path


def cleared(folder, intervals=1, minutes=60, curves=None, **keys):
    return meritbook.clear(meritbook.load_scenario(write_scenario(folder, intervals, minutes, curves, **keys)))


def plant(name, capacity_mw, marginal_cost=None, **fields):
    cost = {} if marginal_cost is None else {"marginal_cost": marginal_cost}
    return {"name": name, "capacity_mw": capacity_mw, **cost, **fields}


def load(mw, name="load", **fields):
    return {"name": name, "mw": mw, **fields}


def of_unit(frame, unit, column):
    return frame.filter(pl.col("unit") == unit)[column].to_list()


def awkward(folder):
    """Two zones, quarter-hours, dollars, bands, lost load, an observed price, and names that try to be code."""
    banded = "'; drop table prices; --"
    return write_scenario(
        folder,
        intervals=8,
        minutes=15,
        curves={
            "north_mw": [50, 120, 180, 260, 400, 220, 90, 20],
            "sun": [0.0, 0.1, 0.3, 0.5, 0.2, 0.6, 0.9, 1.0],
            "actual": [10.0, 35.0, 60.0, 90.0, 500.0, 50.0, 5.0, -20.0],
        },
        name="awkward",
        currency="AUD",
        zones=[{"name": "NO", "value_of_lost_load": 1000, "observed_price": "actual"}, {"name": "South"}],
        demands=[load("north_mw", "north", zone="NO"), load(40, "south", zone="South")],
        generators=[
            plant("<script>alert(1)</script>", 100, 20, zone="NO", technology="<b>coal</b>", fixed_cost_per_year=1e6),
            plant(banded, 150, 40, zone="NO", technology="gas", loss_factor=0.95),
            plant("{{ 7*7 }}", 80, 0, zone="NO", kind="volatile", technology="solar", profile="sun", offer_price=-10),
            plant("=cmd|' /C calc'!A0", 100, 30, zone="South", technology="gas"),
        ],
        consumers=[{"name": "pump", "zone": "NO", "capacity_mw": 25, "willingness_to_pay": 15}],
        offers=[
            {"time": moment(interval, 15), "unit": banded, "band": band, "price": price, "mw": 90}
            for interval in range(8)
            for band, price in ((1, 45), (2, 80))
        ],
    )
