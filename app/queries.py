"""The listings that commands print, and users' own queries."""

from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import polars as pl

from meritbook.schema.errors import InputError, Problem
from meritbook.schema.source import Source
from meritbook.schema.table import UTC_TIME

RUNS = """
    select run_id, scenario, method, date_trunc('second', created_at) as created_at, currency, objective, parameters
    from runs
    left join (
        select run_id, string_agg(key || '=' || value, ' ' order by key) as parameters from run_parameters group by all
    ) using (run_id)
    order by runs.created_at, run_id
"""
NO_RUNS: dict[str, Any] = dict.fromkeys(("run_id", "scenario", "method"), pl.String) | {
    "created_at": UTC_TIME,
    "currency": pl.String,
    "objective": pl.Float64,
    "parameters": pl.String,
}

_REACHES_OUT = {"COPY", "COPY_DATABASE", "EXPORT", "ATTACH", "LOAD", "EXTENSION"}
"""Statements that write files or fetch extensions even when the database is read-only."""


def read_only(
    connection: duckdb.DuckDBPyConnection, query: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None
) -> pl.DataFrame:
    try:
        statements = connection.extract_statements(query)
        if refused := _REACHES_OUT & {statement.type.name for statement in statements}:
            remedy = "To save a result, use --format csv or --format parquet."
            raise InputError(Problem(f"{min(refused)} is not a read-only query", remedy))
        if not statements:
            raise InputError(Problem("The query is empty", "Try: show tables"))
        result = connection.sql(query, params=parameters)
        return pl.DataFrame() if result is None else pl.DataFrame(result)
    except (duckdb.ProgrammingError, duckdb.DataError, duckdb.NotSupportedError, duckdb.IOException) as error:
        raise InputError(Problem(str(error))) from None
    except pl.exceptions.ComputeError as error:
        raise InputError(Problem(str(error))) from None


def series_found(sources: Sequence[Source]) -> pl.DataFrame:
    """One row per file and series."""
    minutes = (pl.col("hours") * 60).round().cast(pl.Int64)
    step = pl.when(minutes % 60 == 0).then(pl.format("{}h", minutes // 60)).otherwise(pl.format("{}min", minutes))
    return pl.concat(
        source.frame.group_by("name", maintain_order=True)
        .agg(
            pl.col("zone", "technology", "unit").first(),
            step=pl.when(pl.col("hours").min() >= 23)
            .then(pl.format("{}d", (pl.col("hours").median() / 24).round().cast(pl.Int64)))
            .otherwise(step.unique(maintain_order=True).str.join("/")),
            first=pl.col("interval_start").min(),
            last=pl.col("interval_start").max(),
            intervals=pl.len(),
            missing=pl.col("value").null_count(),
        )
        .select(pl.lit(source.record.dataset).alias("dataset"), pl.all())
        for source in sources
    )
