"""Real downloads from Renewables.ninja, Ember, Nord Pool and netztransparenz against `expected.csv`."""

import polars as pl
import pytest

from meritbook.ingest import quality
from support.expected_series import assert_matches, read_reference
from support.reference import reference

VALUE = pl.col("value")
VALUES = [f"market_value_{kind}_de" for kind in ("base", "wind_onshore", "wind_offshore", "solar", "dispatchable")]
CITIES = {"Oslo": "no1", "Kr.sand": "no2", "Bergen": "no5", "Molde": "molde", "Tr.heim": "no3", "Tromsø": "no4"}
AREAS = {area: area.lower() for area in ("SE1", "SE2", "SE3", "SE4", "FI", "DK1", "DK2", "EE", "LV", "LT")} | CITIES
EMBER = "ember/european_wholesale_electricity_price_data_monthly.csv"


def expected(file):
    return pl.read_csv(reference("europe", "expected.csv")).filter(file=file)


def assert_admitted(source):
    assert not [check.message for check in quality.check(source) if check.stops]


@pytest.mark.parametrize(("kind", "technology", "capacity_kw"), [("pv", "solar", 250), ("wind", "wind", 150)])
def test_ninja_output(kind, technology, capacity_kw):
    file = f"renewables-ninja/ninja_{kind}.csv"
    assert_matches(file, {"electricity": f"generation_{technology}_site"}, VALUE * 1000)
    assert_admitted(assert_matches(file, {"electricity": f"capacity_factor_{technology}_site"}, VALUE * capacity_kw))


def test_ninja_demand():
    names = {name: name for name in ("total_demand", "heating_demand", "cooling_demand")}
    assert_admitted(assert_matches("renewables-ninja/ninja_demand.csv", names))


def test_nord_pool():
    names = {area: f"price_{name}" for area, name in AREAS.items()} | {"SYS": "system_price"}
    assert_admitted(assert_matches("nordpool/elspot-prices_2018_hourly_eur.csv", names))


@pytest.mark.parametrize(
    "name", ["Energy_data.csv", "netztransparenz_market_values_2017.csv", "netztransparenz_market_values_monthly.csv"]
)
def test_market_values(name):
    file = f"netztransparenz/{name}"
    assert_admitted(assert_matches(file, dict(zip(expected(file)["series"], VALUES, strict=False)), VALUE / 10))


def test_ember():
    source = read_reference(EMBER)
    names = {"Germany": "price_de", "Belgium": "price_be", "France": "price_fr", "Price (EUR/MWhe)": None}
    assert set(names) == set(expected(EMBER)["series"])
    for row in expected(EMBER).iter_rows(named=True):
        name = names[row["series"]]
        series = source.frame.filter(name=name) if name else source.frame
        assert (series.height, series["value"].null_count()) == (row["n_intervals"], row["n_missing"])
        assert series["value"].sum() == pytest.approx(row["sum"], abs=1e-4)
        if name:
            ends = [f"{series['interval_start'][i]:%Y-%m-%dT%H:%MZ}" for i in (0, -1)]
            assert ends == [row["first_start_utc"], row["last_start_utc"]]
    assert_admitted(source)
