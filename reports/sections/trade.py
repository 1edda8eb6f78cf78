"""What flowed between the zones, and what the links earned."""

from collections.abc import Iterator

import polars as pl

from meritbook.reports.blocks import Block, Key, Text
from meritbook.reports.charts.timeline import power_timeline
from meritbook.reports.colours import REST, series_colours
from meritbook.reports.run import Run
from meritbook.reports.sections.supply import BALANCES, LINK_ENDS, both_ways

MOST_NEIGHBOURS = 8

LINKS = """
    select link, from_zone, to_zone, forward_mwh, backward_mwh, loss_mwh, congestion_rent, congested_hours,
           separated_hours, mean_price_spread
    from link_results
    where run_id = $run_id
    order by round(congestion_rent, 2) desc, link
"""


def section(run: Run) -> Iterator[Block]:
    note = (
        "Congestion rent is the value of what arrives less that of what leaves. Losses alone set prices apart; a "
        "link counts as congested while it earns a rent."
    )
    links = run.table("Flows and congestion rent of all links", LINKS, note)
    if links.frame.height:
        yield links
        yield run.by_zone(_zone)


def _zone(run: Run) -> Iterator[Block]:
    ends, intervals = run.query(f"{LINK_ENDS} order by all"), run.query(BALANCES)
    if not (ends["mw"].abs() > 1e-6).any():
        yield Text(["Nothing flowed into or out of this zone."])
        return
    sizes = ends.group_by("neighbour").agg(pl.col("mw").abs().sum().round(3))
    named = sizes.sort(-pl.col("mw"), "neighbour")["neighbour"].head(MOST_NEIGHBOURS).to_list()
    groups = [(Key(name, colour), ends.filter(neighbour=name)) for name, colour in series_colours(named).items()]
    groups.append((Key("All other zones", REST), ends.filter(~pl.col("neighbour").is_in(named))))
    traces = [trace for key, rows in groups for trace in both_ways(intervals, rows, key, key)]
    note = "By neighbouring zone, measured at this zone's end. Exports are drawn below zero."
    yield power_timeline(run, "Imports and exports over time", intervals, traces, note, share=0.2)
