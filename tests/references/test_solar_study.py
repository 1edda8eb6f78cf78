"""The study of distributed solar on a real market, from the command line to the report."""

import pytest

import meritbook
from support.commands import meritbook_command
from support.reference import reference
from support.solar_study import DISTRIBUTIONS, add_solar_study

pytestmark = pytest.mark.slow


def swept(scenario, *arguments):
    """Each run's effect over all zones, in the sweep's order."""
    baseline, *_ = meritbook_command("sweep", scenario, "-w", scenario.parent, *arguments).stdout.split()
    assert len(list(scenario.parent.glob("reports/*-effects-*.html"))) == 1
    query = f"from effects join sweep_runs using (run_id) where baseline_id = '{baseline}' and zone is null"
    return meritbook.Workspace(scenario.parent).sql(f"{query} and not is_baseline order by position")


def test_the_study_of_distributed_solar_runs_on_a_day_of_january_2025(tmp_path):
    files = [reference("nem", "aemo", name) for name in ("2025-01", "standing")]
    meritbook_command("import", "aemo", *files, "--to", tmp_path)
    scenario = add_solar_study(tmp_path / "scenario.yml", [0, 10_000])
    effects = swept(scenario, "--set", "time.start=2025-01-14", "--set", "time.end=2025-01-15")
    without, added = effects[: -len(DISTRIBUTIONS)], effects[-len(DISTRIBUTIONS) :]
    assert without["turnover_change"].to_list() == pytest.approx([0] * 3, abs=1e-3)
    assert added["added_mw"].to_list() == pytest.approx([10_000] * 4)
    assert added["turnover_change"].max() < 0 and added["turnover_change"].n_unique() == 4
