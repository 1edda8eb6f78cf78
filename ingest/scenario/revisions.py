"""What a new file changes in the series of its dataset."""

from collections.abc import Sequence

import numpy as np

from meritbook.ingest.scenario.catalogue import series_of
from meritbook.ingest.scenario.timeline import Timeline, moment
from meritbook.schema.source import Source
from meritbook.schema.time_axis import MICROSECONDS_PER_HOUR

MOST_SERIES_NAMED = 5


def _when(microseconds: int) -> str:
    return f"{moment(microseconds):%Y-%m-%d %H:%M} UTC"


def changes(new: Source, earlier: Sequence[Source]) -> list[str]:
    """In sentences. `earlier` are the accepted files of the same dataset, oldest first."""
    before = {series.name: [rows for _, rows in series.vintages] for series in series_of(earlier)}
    revised, added, shared = [], [], False
    for series in (series for series in series_of([new]) if series.name in before):
        shared, rows = True, series.vintages[0][1]
        cuts = Timeline.of([*before[series.name], rows], np.zeros(0, dtype=np.int64)).cuts
        old, now = Timeline.of(before[series.name], cuts).values, Timeline.of([rows], cuts).values
        if len(fresh := np.flatnonzero(np.isnan(old) & ~np.isnan(now))):
            added.append((cuts[fresh[0]], cuts[fresh[-1] + 1], np.diff(cuts)[fresh].sum() / MICROSECONDS_PER_HOUR))
        if len(differing := np.flatnonzero(np.abs(now - old) > 1e-9 * np.abs(old))):
            most = differing[np.argmax(np.abs(now - old)[differing])]
            count = f"{len(differing):,} value{'s' * (len(differing) > 1)}"
            span = f" between {_when(cuts[differing[0]])} and {_when(cuts[differing[-1] + 1])}, most" * (
                len(differing) > 1
            )
            change = f"at {_when(cuts[most])}: from {old[most]:g} to {now[most]:g} {series.unit or ''}".rstrip()
            revised.append(f"It revises {count} of {series.name}{span} {change}.")
    if len(revised) > MOST_SERIES_NAMED:
        revised[MOST_SERIES_NAMED:] = [f"It revises {len(revised) - MOST_SERIES_NAMED} more series."]
    if added:
        starts, ends, hours = zip(*added, strict=True)
        span = f"between {_when(min(starts))} and {_when(max(ends))}"
        revised.append(f"It extends {len(added)} series of {new.record.dataset} by up to {max(hours):,g} h {span}.")
    return revised or (["It holds the same values as earlier files."] if shared else [])
