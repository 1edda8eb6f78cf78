"""A synthetic year of 28 zones in rolling windows. Each zone is the example `sector-coupling` at another size.

python benchmarks/continent.py [--zones 28] [--window 1d] [--look-ahead 6h] [--end 2026-01-01] [--whole]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl
import yaml

import meritbook
from measure import measure
from meritbook.examples import synthetic, write_example

GRID_WIDTH = 7
SEASONAL_EVERY = 4
"""Every fourth zone has a reservoir that holds a third of a year's inflow."""


def _is_amount(column: str) -> bool:
    return column.endswith(("_mw", "_mwh", "_km_per_h")) or column == "mw"


def _in_zone(row: dict[str, object], zone: str, scale: float, series: list[str]) -> dict[str, object]:
    def moved(column: str, value: object) -> object:
        if column not in ("name", "technology") and value in series:
            return f"{zone}_{value}"
        return round(float(str(value)) * scale, 1) if _is_amount(column) else value

    moved_row = {column: moved(column, value) for column, value in row.items() if value is not None}
    return moved_row | {"name": f"{zone}_{row['name']}", "zone": zone}


def _links(zones: list[str], scales: np.ndarray, random: np.random.Generator) -> list[dict[str, object]]:
    """A grid, with losses in the range of Böttger and Härtel (2022)."""
    pairs = [(a, a + 1) for a in range(len(zones) - 1) if (a + 1) % GRID_WIDTH]
    pairs += [(a, a + GRID_WIDTH) for a in range(len(zones) - GRID_WIDTH)]
    return [
        {
            "name": f"{zones[a]}_{zones[b]}",
            "from_zone": zones[a],
            "to_zone": zones[b],
            "forward_mw": round(11_000 * float(np.sqrt(scales[a] * scales[b]))),
            "efficiency": round(random.uniform(0.85, 0.987), 3),
        }
        for a, b in pairs
    ]


def write_continent(folder: Path, count: int) -> Path:
    path, random = write_example("sector-coupling", folder), np.random.default_rng(synthetic.SEED)
    document = yaml.safe_load(path.read_text(encoding="utf-8"))
    zones, scales = [f"Z{n:02}" for n in range(count)], random.uniform(0.05, 0.6, count)
    shared = synthetic.coupled_profiles()
    series = shared.columns[1:]
    profiles = [shared.select("time")]
    for n, (zone, scale) in enumerate(zip(zones, scales, strict=True)):
        # Part of the weather is the continent's, so that calms are not all traded away.
        own = synthetic.coupled_profiles(synthetic.SEED + 1 + n)
        mixed = {f"{zone}_{s}": (0.6 * own[s] + 0.4 * shared[s]) * (scale if _is_amount(s) else 1) for s in series}
        profiles.append(pl.DataFrame(mixed))
    pl.concat(profiles, how="horizontal").write_csv(
        folder / "profiles.csv", datetime_format="%Y-%m-%dT%H:%M%:z", float_precision=4
    )
    files = [table for table, rows in document.items() if str(rows).endswith(".csv") and table != "fuels"]
    tables = {table: pl.read_csv(folder / document[table]).to_dicts() for table in files}
    for table, rows in (tables | {"demands": document["demands"]}).items():
        document[table] = [
            _in_zone(row, zone, scale, series)
            for zone, scale in zip(zones, scales.tolist(), strict=True)
            for row in rows
        ]
    for row in document["hydro"][::SEASONAL_EVERY]:
        row |= {"reservoir_mwh": row["reservoir_mwh"] * 17, "turbine_mw": row["turbine_mw"] * 2}
    document |= {
        "name": "continent",
        "zones": [{"name": zone} for zone in zones],
        "links": _links(zones, scales, random),
    }
    path.write_text(yaml.safe_dump(document), encoding="utf-8")
    return path


def clearing(path: Path, overrides: dict[str, object]) -> Callable[[], str]:
    from meritbook.engine import clear_in_parts

    scenario = meritbook.load_scenario(path, overrides)

    def work() -> str:
        started = time.process_time()
        parts = clear_in_parts(scenario, lambda done, total: print(f"\r{done}/{total}", end="", file=sys.stderr))
        rows = sum(frame.height for part in parts for frame in part.values())
        outcome = parts.outcome()
        lines = [f"{time.process_time() - started:.0f} s of CPU, {rows:,} rows, objective {outcome.objective:,.2f}"]
        return "\n".join(lines + [f"{notice.subject[:60]}: {notice.message}" for notice in outcome.notices[:10]])

    return work


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--zones", type=int, default=28)
    parser.add_argument("--window", default="1d")
    parser.add_argument("--look-ahead", default="6h")
    parser.add_argument("--end", default="2026-01-01")
    parser.add_argument("--whole", action="store_true", help="Solve without a rolling horizon, to find the cost gap.")
    options = parser.parse_args()
    overrides: dict[str, object] = {"time.end": options.end}
    if not options.whole:
        overrides["horizon"] = {"window": options.window, "look_ahead": options.look_ahead}
    with tempfile.TemporaryDirectory() as folder:
        measured = measure(clearing, write_continent(Path(folder), options.zones), overrides)
    print(f"\n{options.zones} zones: {measured}, {measured.value}")


if __name__ == "__main__":
    main()
