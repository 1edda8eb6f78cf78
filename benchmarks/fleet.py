"""A synthetic market of any size."""

from pathlib import Path

import numpy as np
import polars as pl
import yaml

from meritbook.examples.synthetic import drift, example_year, weather

FUELS = {"lignite": (4, 0.4), "coal": (13, 0.34), "gas": (33, 0.2), "oil": (55, 0.27)}
RENEWABLES = {"solar": 60_000, "onshore": 55_000, "offshore": 8_000}


def write_fleet(folder: Path, units: int = 300, hourly_costs: bool = False, **keys: object) -> Path:
    """A year of hours. With `hourly_costs`, fuel prices wander, so that the merit order keeps changing."""
    random, year = np.random.default_rng(1), weather(example_year())
    series = {"load_mw": 58_000 * year.load} | {name: getattr(year, name) for name in RENEWABLES}
    series |= {fuel: price * (1 + 0.15 * drift(random, len(year.time), 200)) for fuel, (price, _) in FUELS.items()}
    pl.DataFrame({"time": year.time, **series}).write_parquet(folder / "series.parquet")
    plants = units - len(RENEWABLES)
    thermal = {
        "name": [f"plant_{number}" for number in range(plants)],
        "fuel": random.choice(list(FUELS), plants, p=[0.2, 0.25, 0.45, 0.1]),
        "capacity_mw": random.uniform(0.2, 1.8, plants) * 78_000 / plants,
        "efficiency": random.uniform(0.33, 0.55, plants),
        "variable_om": random.uniform(2, 6, plants),
        "fixed_cost_per_year": random.uniform(5e6, 4e7, plants),
    }
    volatile = [{"name": n, "kind": "volatile", "capacity_mw": float(mw), "profile": n} for n, mw in RENEWABLES.items()]
    pl.concat([pl.DataFrame(thermal), pl.DataFrame(volatile)], how="diagonal").write_csv(folder / "generators.csv")
    scenario = {
        "name": "fleet",
        "synthetic": True,
        "time": {"start": "2025-01-01", "end": "2026-01-01", "timezone": "Europe/Berlin"},
        "series": ["series.parquet"],
        "co2_price": 70,
        "demands": [{"name": "load", "mw": "load_mw"}],
        "fuels": [{"name": f, "price": f if hourly_costs else p, "co2_t_per_mwh": t} for f, (p, t) in FUELS.items()],
        "generators": "generators.csv",
    }
    (folder / "scenario.yml").write_text(yaml.safe_dump(scenario | keys))
    return folder / "scenario.yml"
