"""The table of methods, and the choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from meritbook.engine import stack
from meritbook.engine.schedule import Schedule
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Scenario


@dataclass(frozen=True)
class Method:
    name: str
    refusals: Callable[[Scenario], list[Problem]]
    """What in a scenario the method cannot honour."""
    schedules: Callable[[Scenario], Iterator[Schedule]]
    """Clears a scenario, window by window."""


METHODS = (Method("stack", stack.refusals, stack.schedules),)
"""Fastest first."""


def choose_method(scenario: Scenario) -> Method:
    """The stated method, or for `auto` the fastest that honours every field."""
    problems: list[Problem] = []
    for method in METHODS:
        if scenario.settings.method in ("auto", method.name) and not (problems := method.refusals(scenario)):
            return method
    raise InputError(*problems)
