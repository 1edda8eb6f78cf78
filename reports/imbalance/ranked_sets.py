"""The ranked sets of a few notable periods, and of one that the reader asked for."""

from collections.abc import Iterator
from datetime import datetime

from meritbook.reports.blocks import Block, Choice, Text
from meritbook.reports.charts.ranked_stack import ranked_stack
from meritbook.reports.imbalance.columns import COLUMNS
from meritbook.reports.imbalance.period import RANKED_SET, Period
from meritbook.reports.run import Run
from meritbook.schema.time_axis import local_text

NOTABLE = {
    "highest price from actions": ("reason = 'action'", "price desc"),
    "highest price": ("price is not null", "price desc"),
    "lowest price": ("price is not null", "price"),
    "shortest": ("niv_mwh > 0", "niv_mwh desc"),
    "longest": ("niv_mwh < 0", "niv_mwh"),
    "fallback": ("is_fallback", "abs(niv_mwh) desc"),
    "scarcity": ("reason = 'scarcity'", "price desc"),
    "balanced": ("direction = 'balanced'", "actions desc"),
    "missing": ("direction = 'missing'", "actions"),
}
"""For each, the periods that qualify and the order that puts the most notable first."""

FIRST = """
    select interval_start from imbalance_periods join (select run_id, interval_start, reason from prices)
    using (run_id, interval_start) where run_id = $run_id and {} order by {}, interval_start limit 1
"""
FIRST_DIFFERENCE = """
    select interval_start from imbalance_differences where run_id = $run_id and figure != 'settlement_price'
    order by all limit 1
"""
SHOWN = "rank, unit, mwh, price, flags, replaced_price, niv_tag, par_tag, priced_mwh"


def section(run: Run) -> Iterator[Block]:
    queries = {why: FIRST.format(*choice) for why, choice in NOTABLE.items()} | {"first difference": FIRST_DIFFERENCE}
    reasons: dict[datetime, list[str]] = {run.at: ["as asked"]} if run.at else {}
    for why, sql in queries.items():
        if found := run.row(sql):
            reasons.setdefault(found["interval_start"], []).append(why)
    yield Text([f"For any other period, run “meritbook report {run.facts['run_id']} --at TIME”."])
    options = {
        f"{local_text(start, run.timezone)}: {', '.join(why)}": list(_period(run, start))
        for start, why in reasons.items()
    }
    yield Choice("Period", options)


def _period(run: Run, start: datetime) -> Iterator[Block]:
    period = Period.read(run, start)
    if period.actions.height:
        yield ranked_stack(period.actions, period.facts, run.price_unit)
    yield Text(list(period.steps()))
    if period.actions.height:
        note = "A tag is the share that stays in. An action without a rank is below the de minimis threshold."
        yield run.table("Ranked set", RANKED_SET.format(columns=SHOWN, start=start), note, columns=COLUMNS)
