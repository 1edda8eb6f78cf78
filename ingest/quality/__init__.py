"""The quality gate. Great Expectations takes seconds to import, so only a check that runs imports it."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

from meritbook.ingest.quality import fleet, series
from meritbook.schema.digest import code_digest, digest_of
from meritbook.schema.scenario_tables import GENERATORS
from meritbook.schema.source import Check, Source

_SUITES = {"series": series.suite, "fleet": fleet.suite}


@cache
def suite_version(kind: str) -> str:
    """Changes whenever the checks of a kind of source may come out differently."""
    bounds = [(column.name, column.bounds) for column in GENERATORS.columns] if kind == "fleet" else None
    return digest_of(kind, code_digest(Path(__file__).parent), bounds, version("great-expectations"))[:12]


def check(source: Source) -> list[Check]:
    """The outcome of every check that applies to a series file or a fleet. Other sources have none."""
    suite = _SUITES.get(source.record.kind)
    if suite is None or source.frame.is_empty():
        return []
    from meritbook.ingest.quality.validation import validate

    return validate([suite(source.frame)])[0]


def check_fleets(sources: Sequence[Source]) -> list[list[Check]]:
    """The outcomes for many fleets, such as a sweep's, at little more than the cost of one."""
    from meritbook.ingest.quality.validation import validate

    return validate([fleet.suite(source.frame) for source in sources])
