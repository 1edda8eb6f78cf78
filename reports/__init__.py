"""Marts to pages. Figures come from the warehouse; only thinning and rounding happen here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import TYPE_CHECKING

from meritbook.reports.files import report_path, write_whole

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from meritbook.reports.effects.comparison import Difference

__all__ = ["report_path", "summary_sentences", "write_comparison", "write_index", "write_report"]


def write_report(connection: "DuckDBPyConnection", run_id: str, folder: Path, at: str | None = None) -> Path:
    """Write a run's report into `folder` as one self-contained HTML file, and return its path.

    With `at`, an imbalance report opens on that time's ranked set, and is a file of its own.
    """
    from meritbook.reports.contents import build_report
    from meritbook.reports.imbalance.period import period_start
    from meritbook.reports.page import render_page
    from meritbook.reports.run import Run

    run = Run.read(connection, run_id)
    name = run_id
    if at is not None:
        start = period_start(run, at)
        run, name = replace(run, at=start), f"{run_id}-{start.astimezone(UTC):%Y%m%dT%H%MZ}"
    path = report_path(folder, run.scenario, name)
    write_whole(path, render_page(build_report(run)).encode())
    return path


def write_comparison(
    connection: "DuckDBPyConnection",
    run_ids: Sequence[str],
    differences: "Sequence[Difference]",
    support_costs: Mapping[str, float],
    folder: Path,
) -> Path:
    """Write the report of some runs against the first. Its name follows from the runs and the support costs."""
    from meritbook.reports.effects.comparison import Comparison
    from meritbook.reports.effects.contents import build_comparison
    from meritbook.reports.page import render_page
    from meritbook.reports.run import Run
    from meritbook.schema.digest import digest_of

    baseline = Run.read(connection, run_ids[0])
    report = build_comparison(Comparison(baseline, run_ids, differences, support_costs))
    path = report_path(folder, baseline.scenario, f"effects-{digest_of(list(run_ids), dict(support_costs))[:12]}")
    write_whole(path, render_page(report).encode())
    return path


def summary_sentences(connection: "DuckDBPyConnection", run_id: str) -> list[str]:
    """The report's summary as plain text."""
    from meritbook.reports.imbalance import overview
    from meritbook.reports.observed import headlines
    from meritbook.reports.run import Run
    from meritbook.reports.sections import summary

    run = Run.read(connection, run_id)
    own = {"observed": headlines.sentences, "imbalance": overview.sentences}
    lines = own.get(run.facts["method"], summary.sentences)(run)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]


def write_index(connection: "DuckDBPyConnection", folder: Path) -> Path:
    """Write `index.html`, which lists all runs and links their reports in `folder`. An unchanged file is left alone."""
    from meritbook.reports.index import list_runs
    from meritbook.reports.page import render_index

    path, content = folder / "index.html", render_index(list_runs(connection, folder)).encode()
    if not path.is_file() or path.read_bytes() != content:
        write_whole(path, content)
    return path
