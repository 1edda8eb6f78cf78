"""Marts to pages. Figures come from the warehouse; only thinning and rounding happen here."""

from pathlib import Path
from typing import TYPE_CHECKING

from meritbook.reports.files import report_path, write_whole

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__all__ = ["report_path", "summary_sentences", "write_index", "write_report"]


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
    from meritbook.reports.observed import headlines
    from meritbook.reports.run import Run
    from meritbook.reports.sections import summary

    run = Run.read(connection, run_id)
    lines = headlines.sentences(run) if run.is_observed else summary.sentences(run)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]


def write_index(connection: "DuckDBPyConnection", folder: Path) -> Path:
    """Write `index.html`, which lists all runs and links their reports in `folder`. An unchanged file is left alone."""
    from meritbook.reports.index import list_runs
    from meritbook.reports.page import render_index

    path, content = folder / "index.html", render_index(list_runs(connection, folder)).encode()
    if not path.is_file() or path.read_bytes() != content:
        write_whole(path, content)
    return path
