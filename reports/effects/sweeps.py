"""Effects as lines over what was varied: one line for each combination of the other varied keys."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from meritbook.reports.blocks import Block, Key
from meritbook.reports.charts.lines import Points, lines
from meritbook.reports.colours import series_colours
from meritbook.reports.effects.comparison import Comparison, as_number, in_zone
from meritbook.schema.technologies import label

MOST_LINES = 16
CHARTS = ("turnover_change", "volume_weighted_price_change", "turnover_change_per_mwh", "co2_t_change")


@dataclass(frozen=True)
class Sweep:
    across: str
    lines: dict[str, dict[str, float]]
    """By the line's name, each run's place along the axis."""


def find_sweep(comparison: Comparison) -> Sweep | None:
    """Along the numeric key with most values. Without one, along the added capacity."""
    numeric = {
        key: {run_id: x for run_id, value in values.items() if (x := as_number(value)) is not None}
        for key, values in comparison.varied.items()
        if all(as_number(value) is not None for value in values.values())
    }
    key = max(numeric, key=lambda key: (len(set(numeric[key].values())), key.endswith("_mw")), default=None)
    if key is not None and len(set(numeric[key].values())) > 1:
        across, places = comparison.short(key), numeric[key]
    else:
        added = in_zone(comparison.effects, None).drop_nulls("added_mw")
        key, across, places = None, "Capacity added (MW)", dict(added.select("run_id", "added_mw").rows())
    scenarios = dict(comparison.runs.select("run_id", "scenario").rows())
    several = key is not None and len({scenarios[run_id] for run_id in places}) > 1
    found: dict[str, dict[str, float]] = {}
    for run_id in sorted((r for r in comparison.in_currency if r in places), key=places.__getitem__):
        others = [
            f"{comparison.short(k)} = {by[run_id]}" for k, by in comparison.varied.items() if k != key and run_id in by
        ]
        found.setdefault(", ".join([scenarios[run_id]] * several + others) or "All runs", {})[run_id] = places[run_id]
    return Sweep(across, found) if any(len(set(line.values())) > 1 for line in found.values()) else None


def section(comparison: Comparison) -> Iterator[Block]:
    if sweep := find_sweep(comparison):
        yield comparison.by_zone(lambda _, zone: _charts(comparison, sweep, zone))


def _points(rows: pl.DataFrame, figure: str, places: dict[str, float]) -> Points:
    values = dict(rows.select("run_id", figure).rows())
    return [(x, values.get(run_id)) for run_id, x in places.items()]


def _charts(comparison: Comparison, sweep: Sweep, zone: str | None) -> Iterator[Block]:
    names = list(sweep.lines)[:MOST_LINES]
    colours = series_colours(names)
    keys = {name: Key(name, colours[name], "line" if i < MOST_LINES // 2 else "dashed") for i, name in enumerate(names)}
    note = "Every point is set against the one baseline." if len(names) > 1 else ""
    if len(names) < len(sweep.lines):
        note += f" These are the first {len(names)} of {len(sweep.lines)} lines. The tables hold all runs."

    def chart(figure: str, title: str, series: dict[Key, Points], note: str) -> Iterator[Block]:
        column = comparison.column(figure)
        yield from lines(title or column.title, series, sweep.across, (column.title, column.unit), note)

    def each_line(rows: pl.DataFrame, figure: str) -> dict[Key, Points]:
        return {key: _points(rows, figure, sweep.lines[name]) for name, key in keys.items()}

    effects = in_zone(comparison.effects, zone)
    for figure in CHARTS:
        title = "Change in turnover per MWh added" * figure.endswith("per_mwh")
        yield from chart(figure, title, each_line(effects, figure), note)
    outputs = in_zone(comparison.outputs, zone).filter(grouped_by="technology")
    for name in outputs.filter(pl.col("capacity_mw_change") > 1e-6)["name"].unique().sort().head(3):
        series = each_line(outputs.filter(name=name), "value_factor")
        yield from chart("value_factor", f"Value factor: {label(name)}", series, "")

    main = next((name for name, line in sweep.lines.items() if comparison.focus in line), names[0])
    places, note = sweep.lines[main], f"{main}." if len(sweep.lines) > 1 else ""
    moved = outputs.filter(pl.col("generated_mwh_change").abs() > 1e-3)["name"].unique().sort()
    figure = "generated_mwh_change"
    series = {
        Key(label(n), comparison.colours[n], "line"): _points(outputs.filter(name=n), figure, places) for n in moved
    }
    yield from chart(figure, "Change in output by technology", series, note)
    if zone is None:
        zones = series_colours(name for name in comparison.zones.values() if name is not None)
        for figure in CHARTS[:2]:
            series = {
                Key(z, c, "line"): _points(in_zone(comparison.effects, z), figure, places) for z, c in zones.items()
            }
            yield from chart(figure, f"{comparison.column(figure).title} by zone", series, note)
