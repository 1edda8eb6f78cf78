"""All of January 2025 in the five-region market, from AEMO's tables to a report."""

import pytest

import meritbook
from support.memory import peak_bytes
from support.reference import reference

MOST_BYTES = 4e9
INTERVALS = 31 * 288 - 48  # The offers start with the trading day, at 04:00.


@pytest.mark.slow
def test_a_month_of_offers_runs_within_4_gb(tmp_path):
    files = [reference("nem", "aemo", name) for name in ("2025-01", "standing")]
    assert peak_bytes("import", "aemo", *files, "--to", tmp_path) < MOST_BYTES
    assert peak_bytes("run", tmp_path / "scenario.yml", "-w", tmp_path) < MOST_BYTES
    workspace = meritbook.Workspace(tmp_path)
    assert workspace.sql("select count(price) from prices").item() == 5 * INTERVALS
    assert workspace.report_path(workspace.runs()["run_id"].item()).is_file()
