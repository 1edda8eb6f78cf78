"""Marts to pages. Figures come from the warehouse; only thinning and rounding happen here."""

from pathlib import Path
from typing import TYPE_CHECKING

from meritbook.reports.files import report_path, write_whole

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__all__ = ["report_path", "summary_sentences", "write_report"]


def write_report(connection: "DuckDBPyConnection", run_id: str, folder: Path) -> Path:
    """Write a run's report into `folder` as one self-contained HTML file, and return its path."""
    from meritbook.reports.contents import build_report
    from meritbook.reports.page import render_page
    from meritbook.reports.run import Run

    run = Run.read(connection, run_id)
    path = report_path(folder, run.scenario, run_id)
    write_whole(path, render_page(build_report(run)).encode())
    return path


def summary_sentences(connection: "DuckDBPyConnection", run_id: str) -> list[str]:
    """The report's summary as plain text."""
    from meritbook.reports.run import Run
    from meritbook.reports.sections.summary import sentences

    return sentences(Run.read(connection, run_id))
