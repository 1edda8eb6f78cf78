"""What a report is made of. Blocks hold plain text and unrounded figures, and know nothing of the output format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import polars as pl

Tone = Literal["plain", "good", "fair", "bad"]
Spec = dict[str, Any]


@dataclass(frozen=True)
class Column:
    """How a column of a table reads."""

    title: str
    unit: str = ""
    """As in the result tables: `MW`, `MWh`, `h`, `t`, `share`, `ratio`, `count`, money. Empty for text."""
    style: Literal["plain", "technology", "prose", "hash", "bar", "heat", "change", "coverage", "hidden"] = "plain"
    words: Mapping[Any, str] = field(default_factory=dict)
    """What to write in place of a stored value."""
    tones: Mapping[Any, Tone] = field(default_factory=dict)
    rests_on: tuple[str, ...] = ()
    """Columns of coverage. A figure is marked where one of them is below 1."""
    decimals: int | None = None
    """For figures that are read against published ones. They stay in the column's own unit."""


@dataclass(frozen=True)
class Text:
    kind: ClassVar[str] = "text"
    sentences: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    value: float | None
    unit: str
    note: str = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class Figures:
    """Headline figures, with the query that gives them."""

    kind: ClassVar[str] = "figures"
    figures: Sequence[Figure]
    sql: str
    title: str = ""


@dataclass(frozen=True)
class Table:
    """The result of `sql`, which runs as it stands."""

    kind: ClassVar[str] = "table"
    title: str
    sql: str
    frame: pl.DataFrame
    columns: Mapping[str, Column]
    """Those of the frame's columns that are shown."""
    note: str = ""
    folded: bool = False
    """Detail for look-up, closed until the reader opens it."""


@dataclass(frozen=True)
class Key:
    """An entry of a chart's legend."""

    label: str
    colour: str
    shape: Literal["area", "line", "dashed"] = "area"


@dataclass(frozen=True)
class Chart:
    """A Vega-Lite specification with its data."""

    kind: ClassVar[str] = "chart"
    title: str
    spec: Spec
    legend: Sequence[Key] = ()
    note: str = ""


@dataclass(frozen=True)
class Timeline:
    """Series over the run, drawn whole and again for a window that the reader moves."""

    kind: ClassVar[str] = "timeline"
    title: str
    spec: Spec
    series: Mapping[str, Any]
    values: Table
    """Every interval, neither grouped nor rounded."""
    legend: Sequence[Key] = ()
    note: str = ""


@dataclass(frozen=True)
class ByZone:
    """Blocks for each price zone."""

    kind: ClassVar[str] = "by_zone"
    zones: Mapping[str, Sequence["Block"]]


@dataclass(frozen=True)
class Choice:
    """Blocks for each of some options, of which the reader sees one."""

    kind: ClassVar[str] = "choice"
    title: str
    options: Mapping[str, Sequence["Block"]]


Block = Text | Figures | Table | Chart | Timeline | ByZone | Choice


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    kind: str
    title: str
    description: str
    facts: Sequence[tuple[str, str]]
    """What the report covers, as pairs of a name and its value."""
    caveats: Sequence[tuple[str, str]]
    """What nobody should read the report without knowing, as pairs of a label and a sentence."""
    zones: Sequence[str]
    colours: Mapping[str, str]
    """By technology."""
    sections: Sequence[Section]
    footer: str
