"""Solar sweeps on real markets, from the command line to the report."""

import polars as pl
import pytest

import meritbook
from support.commands import meritbook_command
from support.germany import germany_2019
from support.reference import reference
from support.solar_study import DISTRIBUTIONS, add_solar_study

pytestmark = pytest.mark.slow


def swept(scenario, *arguments):
    """Each run's effect over all zones, in the sweep's order."""
    baseline, *_ = meritbook_command("sweep", scenario, "-w", scenario.parent, *arguments).stdout.split()
    assert len(list(scenario.parent.glob("reports/*-effects-*.html"))) == 1
    query = f"from effects join sweep_runs using (run_id) where baseline_id = '{baseline}' and zone is null"
    return meritbook.Workspace(scenario.parent).sql(f"{query} and not is_baseline order by position")


def test_more_solar_lowers_german_prices_and_its_own_value(tmp_path):
    scenario = germany_2019(tmp_path)
    before = pl.read_csv(tmp_path / "generators.csv").filter(name="solar")["capacity_mw"].item()
    effects = swept(scenario, "--vary", f"generators.solar.capacity_mw={before},{before + 10_000},{before + 20_000}")
    assert effects["added_mw"].to_list() == pytest.approx([10_000, 20_000])
    # Demand is unchanged, and more of an offer at the bottom of a merit order cannot raise its price.
    assert effects["volume_effect"].to_list() == pytest.approx([0, 0], abs=1e-3)
    assert effects["price_effect"][1] < effects["price_effect"][0] < 0
    assert effects["added_value_factor"][1] < effects["added_value_factor"][0] < 1


def test_the_study_of_distributed_solar_runs_on_a_day_of_january_2025(tmp_path):
    files = [reference("nem", "aemo", name) for name in ("2025-01", "standing")]
    meritbook_command("import", "aemo", *files, "--to", tmp_path)
    scenario = add_solar_study(tmp_path / "scenario.yml", [0, 10_000])
    effects = swept(scenario, "--set", "time.start=2025-01-14", "--set", "time.end=2025-01-15")
    without, added = effects[: -len(DISTRIBUTIONS)], effects[-len(DISTRIBUTIONS) :]
    assert without["turnover_change"].to_list() == pytest.approx([0] * 3, abs=1e-3)
    assert added["added_mw"].to_list() == pytest.approx([10_000] * 4)
    assert added["turnover_change"].max() < 0 and added["turnover_change"].n_unique() == 4
