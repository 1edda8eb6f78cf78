"""A report as one HTML page that needs nothing else."""

from collections.abc import Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from meritbook.reports.blocks import Report
from meritbook.reports.bundle import vega_bundle
from meritbook.reports.cells import grid
from meritbook.reports.charts.theme import THEME
from meritbook.reports.formats import number, parts
from meritbook.reports.index import Entry

ROW_BUDGET = 2000
"""The rows that one table may have on the page, shared among the zones. Its SQL gives the rest."""


def render_page(report: Report) -> str:
    template = _environment().get_template("page.html.j2")
    most_rows = max(ROW_BUDGET // max(len(report.zones), 1), 100)
    return template.render(report=report, bundle=vega_bundle(), theme=THEME, most_rows=most_rows)


def render_index(scenarios: Mapping[str, Sequence[Entry]]) -> str:
    return _environment().get_template("index.html.j2").render(scenarios=scenarios)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("meritbook.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(grid=grid, number=number, parts=parts)
    return environment
