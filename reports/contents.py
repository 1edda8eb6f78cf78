"""Which sections a report has. A section is a function from a run to blocks, and a line in the table here."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from meritbook.reports.blocks import Block, ByZone, Report, Section, Table
from meritbook.reports.formats import moment_text
from meritbook.reports.run import Run
from meritbook.reports.sections import (
    audit,
    market_values,
    merit_order,
    price_fit,
    price_setters,
    prices,
    profitability,
    summary,
    supply,
    surplus,
)

Contents = Sequence[tuple[str, str, Callable[[Run], Iterable[Block]]]]

MERIT_ORDER: Contents = (
    ("summary", "Summary", summary.section),
    ("merit-order", "Merit order", merit_order.section),
    ("supply", "Supply mix", supply.section),
    ("prices", "Prices", prices.section),
    ("price-setters", "Price setters", price_setters.section),
    ("price-fit", "Observed prices", price_fit.section),
    ("market-values", "Market values", market_values.section),
    ("surplus", "Surplus and lost load", surplus.section),
    ("profitability", "Profitability", profitability.section),
    ("audit", "Audit", audit.section),
)

KINDS: dict[str, tuple[str, Contents]] = {"stack": ("Merit-order report", MERIT_ORDER)}
"""By method. A method without a line here gets the merit-order report."""


def build_report(run: Run) -> Report:
    """A run's report. Tables without rows are left out, and so are sections with nothing to say."""
    facts = run.facts
    kind, contents = KINDS.get(facts["method"], KINDS["stack"])
    sections = [Section(name, title, list(_filled(section(run)))) for name, title, section in contents]
    return Report(
        kind=kind,
        title=run.scenario,
        description=facts["description"] or "",
        facts=(
            ("Period", _period(run)),
            ("Time", f"{run.timezone_text}, steps of {facts['step']}"),
            ("Currency", facts["currency"]),
            ("Method", facts["method"]),
            ("Run", facts["run_id"]),
        ),
        caveats=summary.caveats(run),
        zones=run.zones,
        colours=run.colours,
        sections=[section for section in sections if section.blocks],
        footer=f"Run {facts['run_id']}, cleared by meritbook {facts['meritbook_version']}.",
    )


def _filled(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, ByZone):
            zones = {zone: list(_filled(inner)) for zone, inner in block.zones.items()}
            if any(zones.values()):
                yield ByZone(zones)
        elif not (isinstance(block, Table) and block.frame.is_empty()):
            yield block


def _period(run: Run) -> str:
    start, end = run.local(run.facts["period_start"]), run.local(run.facts["period_end"])
    if any(moment.hour or moment.minute for moment in (start, end)):
        return f"{moment_text(start)} to {moment_text(end)}"
    last_day = end - end.resolution
    return " to ".join(dict.fromkeys(moment_text(day, clock=False) for day in (start, last_day)))
