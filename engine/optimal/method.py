"""Solves a scenario whole, in independent pieces where nothing ties its intervals together, or by a rolling horizon."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meritbook.engine.couplings import across_time
from meritbook.engine.optimal.model import Seam
from meritbook.engine.optimal.results import schedule
from meritbook.engine.optimal.rolling import rolling_windows
from meritbook.engine.optimal.window import Window, solve_window
from meritbook.engine.schedule import Schedule, windows
from meritbook.engine.units import unit_roster
from meritbook.schema.scenario import Notice, Scenario

MARKETS_PER_PIECE = 1500
"""Many small programmes solve faster than one large one."""


def schedules(scenario: Scenario) -> Iterator[Schedule]:
    roster, settings, started = unit_roster(scenario), scenario.settings, time.monotonic()

    def solve(piece: Scenario, seam: Seam | None = None) -> Window:
        limit = settings.solver.time_limit_s
        return solve_window(piece, roster, seam, limit and limit - (time.monotonic() - started))

    if not across_time(scenario):
        for piece in windows(scenario, most=max(1, MARKETS_PER_PIECE // len(roster.zones))):
            yield schedule(solve(piece), len(piece.axis))
    elif not settings.horizon:
        yield schedule(solve(scenario), len(scenario.axis))
    else:
        message = (
            f"Solved in windows of {settings.horizon.window} that look {settings.horizon.look_ahead} further ahead. "
            "The result is approximate: a solution of the whole period may cost less, and have other prices."
        )
        for window, kept in rolling_windows(scenario, settings.horizon, solve):
            notices = [Notice("warning", "horizon", message)]
            if window.model.scenario.axis.end == scenario.axis.end:
                notices += _ending_short(window)
            yield replace(schedule(window, kept), approximate=True, notices=tuple(notices))


def _ending_short(last: Window) -> Iterator[Notice]:
    for store in last.model.stores if last.model.seam else ():
        target = last.model.seam.closing[store.key].level_mwh[0]  # type: ignore[union-attr]
        short = target - last.solution[last.model.states[store.key]][-1]
        for unit in np.flatnonzero(short > 1e-3 + 1e-6 * target):
            message = (
                f"Its {store.name} store ends {short[unit]:,.1f} MWh below its start. That energy is not paid for."
            )
            yield Notice("warning", store.units.names[unit], message)
