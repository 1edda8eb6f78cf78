"""How a suite is written down. Polars computes what each rule measures, and Great Expectations judges it."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from meritbook.schema.table import Bounds


@dataclass(frozen=True)
class Rule:
    """One expectation over all rows of a table, however many series they belong to."""

    name: str
    severity: Literal["error", "warning"]
    measure: pl.Expr
    expect: Bounds | Literal["unique", "present"]
    expected: str
    """What holds when the rule passes, as a sentence."""
    finding: str
    """What is wrong when it fails, as it follows the subject's name."""
    remedy: str
    example: pl.Expr
    """Describes a failing row."""
    subject: pl.Expr
    """The series or column that a row counts for."""
    applies: pl.Expr = field(default_factory=lambda: pl.lit(True))


@dataclass(frozen=True)
class Suite:
    name: str
    frame: pl.DataFrame
    """What the rules' expressions refer to, with `source_row`."""
    rules: tuple[Rule, ...]


def rounded(number: pl.Expr) -> pl.Expr:
    """A number as a message shows it: whole from 1,000 on, and else with four digits."""
    short = pl.when(number.abs() < 1000).then(number.round_sig_figs(4)).otherwise(number.round())
    return short.cast(pl.String).str.strip_suffix(".0")
