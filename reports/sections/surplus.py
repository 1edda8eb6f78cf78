"""Too much power, and too little."""

from collections.abc import Iterator

from meritbook.reports.blocks import Block, Text
from meritbook.reports.formats import amount
from meritbook.reports.run import Run

TOTALS = """
    select surplus_hours, surplus_mwh, curtailed_mwh, lost_load_hours, lost_load_mwh, lost_load_peak_mw
    from zone_results
    where run_id = $run_id and zone = $zone
"""

USERS = """
    select unit, technology, energy_mwh
    from surplus_use
    where run_id = $run_id and zone = $zone and energy_mwh > 0
    order by energy_mwh desc, unit
"""


def section(run: Run) -> Iterator[Block]:
    yield Text(["Surplus is volatile and must-run output beyond demand. Lost load is demand that was shed."])
    yield run.by_zone(_zone)


def surplus_sentences(run: Run) -> Iterator[str]:
    row = run.row(TOTALS)
    curtailed = f"{amount(row['curtailed_mwh'], 'MWh')} was curtailed" if row["curtailed_mwh"] else ""
    if row["surplus_hours"]:
        hours, energy = amount(row["surplus_hours"], "h"), amount(row["surplus_mwh"], "MWh")
        yield (
            f"Volatile and must-run output exceeded demand for {hours}, by {energy} in all; "
            f"{curtailed or 'nothing was curtailed'}."
        )
    elif curtailed:
        yield f"Volatile and must-run output never exceeded demand, but {curtailed}."


def lost_load_sentences(run: Run, if_none: bool = True) -> Iterator[str]:
    row = run.row(TOTALS)
    if row["lost_load_hours"]:
        yield (
            f"Demand was shed for {amount(row['lost_load_hours'], 'h')}: {amount(row['lost_load_mwh'], 'MWh')} in "
            f"all, and at most {amount(row['lost_load_peak_mw'], 'MW')} at once."
        )
    elif if_none and row["lost_load_hours"] is not None:
        yield "All demand was served."


def _zone(run: Run) -> Iterator[Block]:
    yield run.figures(TOTALS)
    yield run.table("Who used the surplus", USERS, "The highest bid is served first.")
