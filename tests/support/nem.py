"""The solved five-region cases of the reference data, as scenarios."""

from datetime import timedelta

import polars as pl
import yaml

from support.reference import reference

UNIT = pl.format("{}_{}", "duid", "direction")
START = (pl.col("interval_end").str.to_datetime(time_zone="Etc/GMT-10") - timedelta(minutes=5)).dt.convert_time_zone(
    "UTC"
)


def table(case, name):
    """With `time`, the interval's start, in place of its end."""
    (path,) = reference("nem", "reference", case).glob(f"{name}.csv*")
    frame = pl.read_csv(path, infer_schema_length=None)
    return frame.with_columns(time=START).drop("interval_end") if "interval_end" in frame else frame


def _wide(frame, name, value):
    return frame.select("time", name=name.str.to_lowercase().str.replace_all("-", "_"), value=value).pivot(
        "name", index="time"
    )


def scenario_of(case, variant, folder):
    folder.mkdir(parents=True, exist_ok=True)
    units, demand, links = table(case, "units"), table(case, "demand"), table(case, "interconnectors")
    limits = table(case, "availability").select("time", "available_mw", unit=UNIT)
    if variant == "ramp":
        ramps = table(case, "ramp").select("time", "initial_mw", "^ramp_.*$", unit=UNIT)
        # The reference was solved on limits rounded to five decimals, which counts at 15,000 AUD/MWh.
        ramps = ramps.with_columns((pl.col("^ramp_.*$") / 12).round(5) * 12)
        limits = limits.join(ramps, on=["time", "unit"], how="left")
    offers = table(case, "offers").select("time", "band", "price", "mw", unit=UNIT)
    offers.write_parquet(folder / "offers.parquet")
    units = units.filter(UNIT.is_in(offers["unit"].unique().implode()))
    limits.filter(pl.col("unit").is_in(offers["unit"].unique().implode())).write_parquet(folder / "unit_limits.parquet")
    for name, direction in (("generators", "GEN"), ("consumers", "LOAD")):
        units.filter(direction=direction).select("loss_factor", name=UNIT, zone="region").write_csv(
            folder / f"{name}.csv"
        )

    series = [_wide(demand, pl.format(f"{kind}_{{}}", "region"), f"{kind}_mw") for kind in ("demand", "loss_demand")]
    forward, backward = pl.col("max_mw"), -pl.col("min_mw")
    if variant in ("limits", "scaled_volume"):
        names = [pl.format(f"{way}_{{}}", "interconnector") for way in ("forward", "backward")]
        series += [
            _wide(table(case, "interconnector_limits"), *pair) for pair in zip(names, (forward, backward), strict=True)
        ]
        forward, backward = names
    pl.concat(series, how="align").write_parquet(folder / "series.parquet")

    times = demand["time"]
    scenario = {
        "name": f"{case}_{variant}",
        "currency": "AUD",
        "time": {
            "start": times.min().isoformat(),
            "end": (times.max() + timedelta(minutes=5)).isoformat(),
            "step": "5min",
            "timezone": "UTC+10",
        },
        "loss_factor_rule": "scale_volume" if variant == "scaled_volume" else "divide_price",
        "series": [{"path": "series.parquet", "step": "5min"}],
        "zones": [{"name": zone, "value_of_lost_load": None} for zone in demand["region"].unique()],
        "demands": [{"name": zone, "zone": zone, "mw": f"demand_{zone}"} for zone in demand["region"].unique()],
        "generators": "generators.csv",
        "consumers": "consumers.csv",
        "offers": "offers.parquet",
        "unit_limits": "unit_limits.parquet",
        "links": links.select(
            "loss_constant",
            name="interconnector",
            from_zone="from_region",
            to_zone="to_region",
            forward_mw=forward,
            backward_mw=backward,
            loss_per_mw="flow_coefficient",
            from_zone_loss_share="from_region_loss_share",
        ).to_dicts(),
        "link_breakpoints": table(case, "loss_breakpoints").select("flow_mw", link="interconnector").to_dicts(),
        "link_demand_terms": table(case, "loss_demand_coefficients")
        .select(link="interconnector", coefficient="demand_coefficient", mw=pl.format("loss_demand_{}", "region"))
        .to_dicts(),
    }
    (folder / "scenario.yml").write_text(yaml.safe_dump(scenario))
    return folder / "scenario.yml"
