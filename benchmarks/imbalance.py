"""Method `imbalance` against the plain version in the tests: a synthetic year of periods with about 40 actions each.

Both sides start with the actions in memory. They are sorted by time and price, as loading leaves them.
"""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl

from measure import measure, row

PERIODS = 105_120
SCENARIO = """
time: {start: 2025-01-01, end: 2026-01-01, step: 5min}
actions: actions.parquet
imbalance: {backup_price: 75}
"""


def write_year(folder: Path) -> None:
    random = np.random.default_rng(1)
    period = np.arange(PERIODS).repeat(random.integers(30, 51, PERIODS))
    size = len(period)
    pl.DataFrame(
        {
            "period": period,
            "mwh": random.normal(0, 5, size).round(3),
            "price": random.normal(100, 80, size).round(2),
            "so_flagged": random.random(size) < 0.4,
            "non_marginal_flagged": random.random(size) < 0.6,
        }
    ).with_columns(
        time=datetime(2025, 1, 1, tzinfo=UTC) + pl.duration(minutes=5 * pl.col("period")),
        unit=pl.format("GU_{}", 400_000 + pl.int_range(pl.len()).over("period")),
    ).drop("period").write_parquet(folder / "actions.parquet")
    (folder / "scenario.yml").write_text(SCENARIO)


def ours(folder: Path, in_memory: bool) -> Callable[[], np.ndarray]:
    import meritbook

    scenario = meritbook.load_scenario(folder / "scenario.yml")
    if in_memory:
        scenario = replace(scenario, tables=dict(scenario.tables))
    return lambda: meritbook.clear(scenario).prices["price"].to_numpy()


def plain(folder: Path) -> Callable[[], np.ndarray]:
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
    from support.imbalance import plainly

    flagged = pl.col("so_flagged") | pl.col("non_marginal_flagged")
    periods = (
        pl.read_parquet(folder / "actions.parquet")
        .sort("time", "price")
        .group_by("time", maintain_order=True)
        .agg("mwh", "price", flagged)
    )
    actions = [list(zip(*row[1:], strict=True)) for row in periods.iter_rows()]
    return lambda: np.array([float(plainly(own, 75)[2]) for own in actions])


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        write_year(folder := Path(name))
        us, them = measure(ours, folder, True, repeats=5), measure(plain, folder)
        streamed = measure(ours, folder, False, repeats=3)
    np.testing.assert_allclose(us.value, them.value, atol=1e-8)
    for label, own in (
        ("`imbalance.py`: 105,120 periods of 40 actions", us),
        ("The same, read from disk day by day", streamed),
    ):
        row(label, own, f"The plain version: {them}", f"{them.seconds / own.seconds:.0f} times faster")


if __name__ == "__main__":
    main()
