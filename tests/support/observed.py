"""Made-up observed markets whose figures can be derived on paper.

`years` is hourly in Berlin and holds three months, with a hole of eleven between the first two:

    month      hours   price 10–14 h   other hours   gaps
    Feb 2023   672     100             100           no load
    Feb 2024   696     20              80
    Mar 2024   743     −10             50            no price on Tuesday the 5th, no solar on Wednesday the 6th

Solar gives 10 of its 20 MW from 8 to 16 h. Wind gives 5 MW, gas 20, a pump takes 1, and the load is 50.
"""

from datetime import date, datetime

import polars as pl

from support.scenarios import write_scenario

TIME = pl.col("time")
DAY, HOUR = TIME.dt.date(), TIME.dt.hour()
NOON = HOUR.is_between(10, 13)
SUN = pl.when(HOUR.is_between(8, 15)).then(10.0).otherwise(0.0)
ODD_NAME = "<b>sun</b> '; --"


def observed(folder, name, start, end, step, curves, timezone="Europe/Berlin", keep=True, **keys):
    """`curves` maps series' names to expressions in the local `time`. Rows that are not to `keep` are left out."""
    times = pl.datetime_range(start, end, step.removesuffix("in"), closed="left", time_zone=timezone, eager=True)
    rows = pl.DataFrame({"time": times}).filter(keep).with_columns(**curves)
    folder.mkdir(parents=True, exist_ok=True)
    rows.with_columns(TIME.dt.strftime("%Y-%m-%dT%H:%M%:z")).write_csv(folder / "observed.csv")
    return write_scenario(
        folder,
        name=name,
        method="observed",
        synthetic=True,
        time={"start": start.isoformat(), "end": end.isoformat(), "step": step, "timezone": timezone},
        series=[{"path": "observed.csv", "step": step}],
        zones=[{"name": "Z", "observed_price": "price"}],
        **keys,
    )


def generator(name, kind="volatile", **fields):
    return {"name": name, "technology": name, "kind": kind, "observed_mw": name, **fields}


def years(folder):
    price = (
        pl.when(TIME.dt.year() == 2023)
        .then(100.0)
        .when(TIME.dt.month() == 2)
        .then(pl.when(NOON).then(20.0).otherwise(80.0))
        .when(date(2024, 3, 5) != DAY)
        .then(pl.when(NOON).then(-10.0).otherwise(50.0))
    )
    curves = {
        "price": price,
        "solar": pl.when(date(2024, 3, 6) != DAY).then(SUN),
        "wind": 5.0,
        "gas": 20.0,
        "pump": 1.0,
        "load": pl.when(TIME.dt.year() == 2024).then(50.0),
    }
    return observed(
        folder,
        "years",
        datetime(2023, 2, 1),
        datetime(2024, 4, 1),
        "1h",
        curves,
        keep=~DAY.is_between(date(2023, 3, 1), date(2024, 1, 31)),
        generators=[generator("gas", "dispatchable"), generator("wind"), generator("solar", capacity_mw=20)],
        consumers=[{"name": "pump", "technology": "pumped_hydro", "observed_mw": "pump"}],
        demands=[{"name": "load", "mw": "load"}],
    )


def prices_only(folder):
    """A week of half-hours in London, ending with the 25-hour day. The price is the hour on the clock."""
    week = (datetime(2024, 10, 21), datetime(2024, 10, 28), "30min", {"price": HOUR.cast(float)})
    return observed(folder, "prices only", *week, timezone="Europe/London", currency="GBP")


def solar_only(folder):
    """January and two days of February in Brisbane, at −40 in the sun and 8 otherwise: the base price is −8."""
    curves = {"price": pl.when(SUN > 0).then(-40.0).otherwise(8.0), "sun": SUN}
    days = (datetime(2025, 1, 1), datetime(2025, 2, 3), "1h", curves, "Australia/Brisbane")
    return observed(folder, "solar only", *days, currency="AUD", generators=[generator("sun", technology=ODD_NAME)])


def workspace(shared_workspace):
    """Holds a run of each. Tests only read it."""
    return shared_workspace(
        "observed-marts", lambda root: [write(root / write.__name__) for write in (years, prices_only, solar_only)]
    )
