"""AEMO's own files against the inputs and solutions of the reference cases, which were prepared independently."""

import polars as pl
import pytest

import meritbook
from support.nem import table
from support.reference import reference

CASES = {
    "2019-05-16": ("2019-05-16", {}),
    "2022-01-01": ("2022-01-01", {}),
    "2025-01-02": ("2025-01", {"start": "2025-01-02T04:00", "end": "2025-01-03T04:00"}),
}


@pytest.fixture(scope="module", params=[*list(CASES)[:2], pytest.param("2025-01-02", marks=pytest.mark.slow)])
def case(request, tmp_path_factory):
    folder, options = CASES[request.param]
    files = [reference("nem", "aemo", name) for name in (folder, "standing")]
    return request.param, meritbook.import_files("aemo", files, tmp_path_factory.mktemp("nem"), **options).parent


def largest_difference(expected, found, key, column):
    both = expected.join(found, on=key, how="full")
    return both.select((pl.col(column).fill_null(0) - pl.col(f"{column}_right").fill_null(0)).abs().max()).item()


def test_the_inputs_agree(case):
    name, out = case
    two_way = table(name, "units").filter(pl.len().over("duid") == 2)["duid"].to_list()
    unit = pl.when(pl.col("duid").is_in(two_way), direction="LOAD").then(pl.col("duid") + "_LOAD").otherwise("duid")
    for ours, theirs, key, columns in (
        ("offers", "offers", ["time", "unit", "band"], ["price", "mw"]),
        ("unit_limits", "availability", ["time", "unit"], ["available_mw"]),
    ):
        found, expected = pl.read_parquet(out / ours / "*.parquet"), table(name, theirs).with_columns(unit=unit)
        assert found.height == expected.height
        assert all(largest_difference(expected, found, key, column) < 0.002 for column in columns)
    series = pl.read_parquet(out / "series.parquet")
    for (zone,), demand in table(name, "demand").sort("time").group_by("region"):
        assert series[f"demand_{zone.lower()}_mw"].to_list() == pytest.approx(demand["demand_mw"].to_list(), abs=0.006)
    ledger = pl.read_csv(out / "accounting.csv").group_by("file", "table").agg(pl.first("rows_read"), pl.sum("rows"))
    assert ledger["rows"].equals(ledger["rows_read"])


def test_the_prices_agree(case):
    name, out = case
    variant = {"2019-05-16": "limits", "2022-01-01": "ramp", "2025-01-02": "nominal"}[name]
    expected = table(name, "expected_prices").filter(variant=variant).select("time", zone="region", price="exact_price")
    prices = meritbook.clear(meritbook.load_scenario(out / "scenario.yml")).prices.rename({"interval_start": "time"})
    assert largest_difference(expected, prices, ["time", "zone"], "price") < 0.01
