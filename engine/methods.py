"""The table of methods, and the choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from meritbook.engine import observed, stack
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


METHODS = {
    method.name: method
    for method in (
        Method("stack", stack.refusals, stack.schedules),
        Method("observed", observed.refusals, observed.schedules),
    )
}

CLEARING = ("stack",)
"""What `auto` tries, fastest first."""


def choose_method(scenario: Scenario) -> Method:
    """The stated method, or for `auto` the fastest that honours every field."""
    problems: list[Problem] = []
    for name in CLEARING if scenario.settings.method == "auto" else (scenario.settings.method,):
        if not (problems := METHODS[name].refusals(scenario)):
            return METHODS[name]
    raise InputError(*problems)
