"""Writes dbt's sources and the descriptions of pass-through models: `python -m meritbook.store.dictionary`."""

from dataclasses import replace
from typing import Any

import yaml

from meritbook.schema.source import SERIES
from meritbook.schema.table import Table
from meritbook.store.dbt_project import project_folder
from meritbook.store.tables import ARCHIVE_TABLES, DATASET, QUALITY_CHECKS, RUN_TABLES, SOURCE_ID, SOURCES, SWEEP_RUNS

HEADER = "# Generated from the tables' schemas by `python -m meritbook.store.dictionary`. Do not edit.\n"

LATEST_SERIES = replace(
    SERIES,
    description="Every accepted series. Each moment has the value of the latest file of its dataset that knows one.",
    columns=(DATASET, *SERIES.columns, SOURCE_ID),
)


def _model(table: Table) -> dict[str, Any]:
    columns = [{"name": column.name, "description": column.documentation} for column in table.columns]
    return {"name": table.name, "description": table.description, "columns": columns}


def generated_files() -> dict[str, str]:
    """The files' text, by path within the dbt project."""
    tables = [{"name": table.name, "description": table.description} for table in ARCHIVE_TABLES.values()]
    source = {"name": "archive", "description": "The archive's files, as bound by meritbook.", "tables": tables}
    contents = {
        "sql/staging/_sources.yml": {"sources": [source]},
        "sql/inputs/_models.yml": {"models": list(map(_model, (LATEST_SERIES, SOURCES, QUALITY_CHECKS, SWEEP_RUNS)))},
        "sql/results/_models.yml": {"models": [_model(table) for table in RUN_TABLES.values()]},
    }
    return {
        path: HEADER + yaml.safe_dump(content, sort_keys=False, allow_unicode=True, width=120, default_flow_style=None)
        for path, content in contents.items()
    }


if __name__ == "__main__":
    for name, text in generated_files().items():
        (project_folder() / name).write_text(text, "utf-8")
