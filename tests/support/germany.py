"""Germany 2019 from the flexABLE input files, which count rows instead of time, as a scenario."""

import csv
from datetime import UTC, datetime, timedelta

import polars as pl
import yaml

from support.reference import reference

START = datetime(2018, 12, 31, 23, tzinfo=UTC)
"""The rows follow UTC+1 without summer time."""

RENEWABLES = {
    "Wind Onshore [MW]": "wind_onshore",
    "Wind Offshore [MW]": "wind_offshore",
    "Solar [MW]": "solar",
    "Water [MW]": "hydro",
    "Biomass [MW]": "biomass",
}
TECHNOLOGIES = {
    "combined cycle gas turbine": "gas_ccgt",
    "open cycle gas turbine": "gas_ocgt",
    "hard coal": "hard_coal",
}


def flexable(name):
    return pl.read_csv(reference("europe", "flexable-2019", name), infer_schema_length=None)


def day_ahead_prices():
    """The file has an empty row for the hour skipped in spring, and then one row per hour."""
    with reference("europe", "entsoe-csv-old", "Day-ahead Prices_201901010000-202001010000.csv").open() as file:
        return [float(row[1]) for row in list(csv.reader(file))[1:] if row[1]]


def _timed(frame, minutes):
    times = pl.datetime_range(START, START + timedelta(days=365), f"{minutes}m", closed="left", eager=True)
    return frame.select(times.dt.to_string("%FT%TZ").alias("time"), pl.all())


def germany_2019(folder):
    folder.mkdir(parents=True, exist_ok=True)
    output, trade, fuel_prices = flexable("FES_DE.csv.gz"), flexable("CBT_DE.csv.gz"), flexable("Fuel.csv.gz")
    factors = dict(flexable("EmissionFactors.csv").iter_rows())
    series = {
        "load_mw": flexable("IED_DE.csv")["demand"],
        "net_export_mw": trade["Export"] - trade["Import"],
        **{name: output[column] / output[column].max() for column, name in RENEWABLES.items()},
        **{f"{fuel.replace(' ', '_')}_price": fuel_prices[fuel] for fuel in [*factors, "co2"]},
    }
    _timed(pl.DataFrame(series), 15).write_csv(folder / "quarter_hours.csv")
    _timed(pl.DataFrame({"day_ahead": day_ahead_prices()}), 60).write_csv(folder / "prices.csv")

    name = pl.col("name")
    plants = flexable("FPP_DE.csv").select(
        name=pl.when(name.is_unique()).then(name).otherwise(pl.format("{} ({})", name, name.cum_count().over(name))),
        technology=pl.col("technology").replace(TECHNOLOGIES),
        fuel="fuel",
        capacity_mw=pl.col("maxPower").cast(pl.Float64),
        efficiency="efficiency",
        variable_om="variableCosts",
    )
    renewables = pl.DataFrame(
        {"name": name, "kind": "volatile", "capacity_mw": float(output[column].max()), "profile": name}
        for column, name in RENEWABLES.items()
    )
    pl.concat([plants, renewables], how="diagonal").write_csv(folder / "generators.csv")
    scenario = {
        "name": "germany_2019",
        "time": {"start": "2019-01-01", "end": "2020-01-01", "step": "1h", "timezone": "Europe/Berlin"},
        "series": ["quarter_hours.csv", "prices.csv"],
        "co2_price": "co2_price",
        "zones": [{"name": "DE", "observed_price": "day_ahead"}],
        "demands": [
            {"name": "load", "mw": "load_mw"},
            {"name": "net_exports", "technology": "export", "mw": "net_export_mw"},
        ],
        "fuels": [{"name": f, "price": f"{f.replace(' ', '_')}_price", "co2_t_per_mwh": t} for f, t in factors.items()],
        "generators": "generators.csv",
    }
    (folder / "scenario.yml").write_text(yaml.safe_dump(scenario, sort_keys=False))
    return folder / "scenario.yml"
