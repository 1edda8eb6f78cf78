"""The three cases solved by Quintel's `merit` library, within the tolerances of the reference data's README."""

import polars as pl
import pytest
import yaml
from numpy.testing import assert_allclose

import meritbook
from support.reference import reference

REASONS = {"producer": "offer", "consumer": "bid", "surplus": "curtailment", "deficit": "lost_load"}


def table(case, name):
    return pl.read_csv(reference("etm", case, f"{name}.csv"), infer_schema_length=None)


def scenario_of(case, folder):
    def curve(column):
        return pl.col(column).cast(pl.String).str.strip_suffix(".csv")

    units, consumers = pl.col("units"), table(case, "consumers")
    table(case, "producers").select(
        "name",
        "kind",
        "availability",
        "marginal_cost",
        "full_load_hours",
        profile=curve("profile"),
        capacity_mw=pl.col("capacity_per_unit_mw") * units,
        fixed_cost_per_year=pl.col("fixed_costs_per_unit") * units,
        fixed_om_per_year=pl.col("fixed_om_per_unit") * units,
    ).write_csv(folder / "generators.csv")
    bid = pl.coalesce(pl.col("willingness_to_pay").cast(pl.String), curve("price_curve"))
    scenario = {
        "time": {"start": "2019-01-01", "end": "2020-01-01", "timezone": "Europe/Amsterdam"},
        "series": [str(path) for path in sorted(reference("etm", "profiles").iterdir())],
        "zones": [{"name": "NL", "value_of_lost_load": dict(table(case, "settings").iter_rows())["fallback_price"]}],
        "demands": consumers.filter(kind="demand")
        .select("name", annual_mwh="annual_demand_mwh", profile=curve("profile"))
        .to_dicts(),
        "consumers": consumers.filter(kind="price_sensitive")
        .select("name", "capacity_mw", willingness_to_pay=bid)
        .to_dicts(),
        "generators": "generators.csv",
    }
    (folder / "scenario.yml").write_text(yaml.safe_dump(scenario))
    return folder / "scenario.yml"


@pytest.fixture(scope="module", params=["a_dutch_fleet", "b_high_renewables", "c_scarcity"])
def solved(request, tmp_path_factory):
    path = scenario_of(request.param, tmp_path_factory.mktemp("etm"))
    return request.param, meritbook.clear(meritbook.load_scenario(path))


def test_every_hourly_price_and_its_reason(solved):
    case, result = solved
    expected = table(case, "expected_hourly")
    assert_allclose(result.prices["price"], expected["price"], rtol=0, atol=1e-9)
    assert result.prices["reason"].to_list() == expected["set_by"].replace(REASONS).to_list()


def test_energy_money_and_class_of_producers(solved):
    case, result = solved
    both = (
        table(case, "expected_producers")
        .join(result.unit_results, left_on="name", right_on="unit", suffix="_ours", validate="1:1")
        .join(result.units.select("marginal_cost", name="unit"), on="name")
    )
    assert both.height == table(case, "producers").height
    # The reference loads equal costs in file order and we share pro rata, so tied plants are compared as a group.
    group = pl.when(pl.col("kind") == "dispatchable").then(pl.col("marginal_cost").cast(pl.String)).otherwise("name")
    sums = both.group_by(group.alias("group")).agg(pl.selectors.numeric().sum())
    assert_allclose(sums["generated_mwh"] + sums["curtailed_mwh"], sums["production_mwh"], rtol=0, atol=0.001)
    money = {
        "revenue": "revenue_ours",
        "fixed_costs": "fixed_cost",
        "variable_costs": "variable_cost",
        "profit": "profit_ours",
    }
    for theirs, ours in money.items():
        assert_allclose(sums[ours], sums[theirs], rtol=0, atol=1)
    alone = both.filter(group.is_unique())
    assert alone["profitability_ours"].to_list() == alone["profitability"].to_list()
    uncurtailed = alone.filter(curtailed_mwh=0)
    assert_allclose(uncurtailed["full_load_hours_ours"], uncurtailed["full_load_hours"], rtol=0, atol=0.001)


def test_energy_and_money_of_consumers(solved):
    case, result = solved
    expected = table(case, "expected_consumers")
    ours = expected.join(result.unit_results, left_on="name", right_on="unit", how="left", maintain_order="left")
    shed = result.zone_results.row(0, named=True)
    is_demand = (ours["kind"] == "demand").to_numpy()
    # The reference counts shed load as consumed and paid for.
    energy = ours["consumed_mwh"] + pl.Series(is_demand * shed["lost_load_mwh"])
    paid = pl.Series(is_demand * shed["lost_load_mwh"] * shed["value_of_lost_load"]) - ours["revenue"]
    assert_allclose(energy, expected["consumption_mwh"], rtol=0, atol=0.001)
    assert_allclose(paid, expected["electricity_costs"], rtol=0, atol=1)


def test_summary(solved):
    case, result = solved
    expected, ours = dict(table(case, "expected_summary").iter_rows()), result.zone_results.row(0, named=True)
    assert ours["base_price"] == pytest.approx(expected["mean_price"], abs=1e-6)
    assert (ours["lost_load_hours"], ours["surplus_hours"]) == (expected["deficit_hours"], expected["excess_hours"])
    assert ours["lost_load_mwh"] == pytest.approx(expected["deficit_mwh"], abs=0.001)
    assert ours["lost_load_peak_mw"] == pytest.approx(expected["deficit_peak_mw"], abs=0.001)
    assert ours["curtailed_mwh"] == pytest.approx(expected["curtailed_mwh"], abs=0.001)
    used = result.surplus_use["energy_mwh"].sum()
    assert used + ours["curtailed_mwh"] == pytest.approx(ours["surplus_mwh"], abs=0.001)


def test_the_documented_price_rule(tmp_path):
    """The two rules are known to differ in 2,314 hours of this case, with a mean of 55.57."""
    path = scenario_of("b_high_renewables", tmp_path)
    result = meritbook.clear(meritbook.load_scenario(path, {"price_rule": "highest_of"}))
    assert (result.prices["price"] != result.price_variants.filter(variant="marginal")["price"]).sum() == 2314
    assert result.prices["price"].mean() == pytest.approx(55.57, abs=0.005)
