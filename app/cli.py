"""The command line. Each command calls one method of `Workspace`, and imports only what that needs."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import meritbook
from meritbook.ingest.importers import IMPORTERS
from meritbook.schema.errors import InputError, MeritbookError, Problem
from meritbook.terminal import Format, Terminal, print_frame, say

if TYPE_CHECKING:
    import polars as pl

    from meritbook.workspace import Workspace

cli = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

Folder = Annotated[
    Path | None, Option("--workspace", "-w", metavar="DIR", help="The workspace. Default: the current folder.")
]
Run = Annotated[str, Argument(metavar="RUN", help="A run's id, the start of one, or a scenario's name.")]
Output = Annotated[Format, Option("--format", help="How to print the result.")]
Document = Annotated[str, Option("--format", metavar="html|xlsx|md", help="A page, a workbook or Markdown.")]

Files = Annotated[list[Path], Argument(metavar="FILE...")]
Confirmed = Annotated[bool, Option("--yes/--dry-run", help="Really remove it.")]
Reporting = Annotated[bool, Option(help="Write the report.")]
Timezone = Annotated[str | None, Option(help="The time zone of times without an offset.")]
DateOrder = Annotated[str | None, Option(metavar="dmy|mdy", help="Whether 01/02 is day or month first.")]
Decimal = Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")]
Encoding = Annotated[str | None, Option(help="The text encoding, such as cp1250.")]
FileZone = Annotated[str | None, Option(help="The zone of files that name none, such as SMARD's generation.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.")]
Step = Annotated[str | None, Option(help="The length of each value's interval, such as 1h.")]


@contextmanager
def opened(context: typer.Context, folder: Path | None, default: str = ".") -> Iterator["Workspace"]:
    root = folder or context.obj or Path(default)
    if root.exists() and not root.is_dir():
        raise InputError(Problem("This is a file, not a workspace", "Name a folder.", str(root)))
    with Terminal() as terminal:
        yield meritbook.Workspace(root, terminal)


def pairs(items: list[str] | None, flag: str) -> dict[str, str]:
    """KEY=VALUE arguments. Of two with one key, the later counts."""
    if wrong := [item for item in items or () if "=" not in item]:
        raise InputError(*(Problem(f"'{item}' has no value", "Write KEY=VALUE.", flag) for item in wrong))
    return dict(item.split("=", 1) for item in items or ())


def _show_version(asked: bool) -> None:
    if asked:
        print(f"meritbook {meritbook.__version__}")
        raise typer.Exit


@cli.callback()
def before(
    context: typer.Context,
    workspace: Folder = None,
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Auditable merit-order and market-value reports. Start with: meritbook demo"""
    context.obj = workspace


@cli.command()
def demo(
    context: typer.Context,
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="Default: meritbook-demo.")] = None,
    workspace: Folder = None,
) -> None:
    """Make a workspace, run a synthetic national system for a year, and write its report."""
    with opened(context, folder or workspace, "meritbook-demo") as book:
        run_id = book.run(book.init())
        lines = [*book.summary(run_id), "", f"Run: {run_id}", f"Report: {book.report_path(run_id)}"]
    print("\n".join(lines))


@cli.command()
def init(
    context: typer.Context,
    folder: Annotated[Path | None, Argument(metavar="DIR", help="The new workspace.")] = None,
    example: Annotated[str, Option(metavar="NAME", help="The example to start from.")] = "national",
    workspace: Folder = None,
) -> None:
    """Start a workspace from an example."""
    with opened(context, folder or workspace) as book:
        scenario = book.init(example)
    say(f"Next: meritbook run {os.path.relpath(scenario)} -w {os.path.relpath(book.root)}")
    print(scenario)


@cli.command()
def ingest(
    context: typer.Context,
    files: Files,
    timezone: Timezone = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    start: Annotated[str | None, Option(help="When a curve without times starts.")] = None,
    step: Step = None,
    name: Annotated[str | None, Option(help="The name of a file's only series.")] = None,
    zone: Annotated[str | None, Option(help="The zone of series whose file names none.")] = None,
    form: Output = Format.table,
    workspace: Folder = None,
) -> None:
    """Recognise, check and load files, and list the series found."""
    options = {"timezone": timezone, "date_order": date_order, "decimal": decimal, "encoding": encoding}
    with opened(context, workspace) as book:
        found = book.ingest(*files, **options, sheet=sheet, start=start, step=step, name=name, zone=zone)
    print_frame(found, form)


@cli.command()
def run(
    context: typer.Context,
    scenario: Annotated[Path, Argument(help="The scenario's YAML file.")],
    overrides: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a value, as in fuels.gas.price=40.")
    ] = None,
    report: Reporting = True,
    workspace: Folder = None,
) -> None:
    """Ingest, check, clear, archive, build and report. Prints the run's id last."""
    with opened(context, workspace) as book:
        run_id = book.run(scenario, pairs(overrides, "--set"), report=report)
    if report:
        print(book.report_path(run_id))
    print(run_id)


@cli.command()
def sweep(
    context: typer.Context,
    scenario: Annotated[Path, Argument(help="The scenario's YAML file.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=V1,V2...", help="Values to try, as in fuels.gas.price=20,40. Default: the sweep block."),
    ] = None,
    overrides: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a value in every run.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="URL", help="A Dask scheduler. Default: the local cores.")] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="The most runs at once. Default: one for each core.")
    ] = None,
    report: Reporting = True,
    workspace: Folder = None,
) -> None:
    """Run every combination of some values, and compare them with the first. Prints one run id a line."""
    varied, fixed = pairs(vary, "--vary"), pairs(overrides, "--set")
    if len(varied) < len(vary or ()):
        raise InputError(Problem("A key is given twice", "List all its values at once: KEY=V1,V2.", "--vary"))
    run_ids = []
    try:
        with opened(context, workspace) as book:
            run_ids = book.sweep(scenario, varied, fixed, scheduler=scheduler, workers=workers, report=report)
    except meritbook.SweepError as error:
        run_ids = error.run_ids
        raise
    finally:
        sys.stdout.writelines(f"{run_id}\n" for run_id in run_ids)


@cli.command("market-value")
def market_value(
    context: typer.Context,
    files: Files,
    zone: Annotated[str | None, Option(help="The zone, where the files hold several or name none.")] = None,
    file_zone: FileZone = None,
    price: Annotated[str | None, Option(metavar="NAME", help="The price series, where there are several.")] = None,
    currency: Annotated[str | None, Option(help="The prices' currency, where their file names none.")] = None,
    first: Annotated[str | None, Option("--from", metavar="TIME", help="Leave out what is earlier.")] = None,
    end: Annotated[str | None, Option("--to", metavar="TIME", help="Leave out this time and what is later.")] = None,
    timezone: Timezone = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    step: Step = None,
    report: Reporting = True,
    workspace: Folder = None,
) -> None:
    """Report what generation earned at observed prices. Prints the run's id last."""
    with opened(context, workspace) as book:
        run_id = book.market_value(
            *files,
            zone=zone,
            file_zone=file_zone,
            price=price,
            currency=currency,
            period=(first, end),
            report=report,
            timezone=timezone,
            date_order=date_order,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            step=step,
        )
        lines = [*book.summary(run_id), "", book.report_path(run_id)] if report else []
    print(*lines, run_id, sep="\n")


@cli.command()
def calibrate(
    context: typer.Context,
    scenario: Annotated[Path, Argument(help="A scenario in which a zone has an observed_price.")],
    fit: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=LOW:HIGH", help="Such as offer_rules.plants.availability=0.6:1. Default: the usual twelve."
        ),
    ] = None,
    fold: Annotated[int, Option(metavar="1|2", help="Fit on every other week, from the first or the second.")] = 1,
    until: Annotated[str | None, Option(metavar="TIME", help="Fit on the time before this instead.")] = None,
    to: Annotated[Path | None, Option(metavar="FILE", help="Default: beside it, with _calibrated in its name.")] = None,
    workspace: Folder = None,
) -> None:
    """Fit offers to observed prices, and report the error on what was held out. Prints the new scenario's path last."""
    with opened(context, workspace) as book:
        found = book.calibrate(scenario, pairs(fit, "--fit"), fold=fold, until=until, to=to)
    print_frame(found.parameters)
    print("\nMean absolute error:")
    print_frame(found.errors.with_columns(found.errors[name].round(2) for name in ("before", "after", "naive")))
    print(f"\n{found.path}")


@cli.command()
def refresh(
    context: typer.Context,
    timezone: Timezone = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    file_zone: FileZone = None,
    workspace: Folder = None,
) -> None:
    """Ingest what is new in data/, repeat what it affects, and write those reports and the index."""
    with opened(context, workspace) as book:
        written = book.refresh(
            timezone=timezone, date_order=date_order, decimal=decimal, encoding=encoding, zone=file_zone
        )
    print(*written, sep="\n")


@cli.command("import")
def import_(
    kind: Annotated[str, Argument(help=f"What the files are: {', '.join(IMPORTERS)}.")],
    files: Files,
    to: Annotated[Path, Option(metavar="DIR", help="Where to write scenario.yml and its tables.")],
    country: Annotated[str | None, Option(help="For plants: the country, such as DE.")] = None,
    year: Annotated[int | None, Option(help="For plants: the year in which they operate.")] = None,
    only: Annotated[str | None, Option(help="For plants: the energy sources to keep, such as lignite,gas.")] = None,
    start: Annotated[str | None, Option(metavar="TIME", help="For aemo: the period's start, in UTC+10.")] = None,
    end: Annotated[str | None, Option(metavar="TIME", help="For aemo: its end. Default: all that is covered.")] = None,
    limits: Annotated[
        str | None, Option(metavar="reported|nominal", help="For aemo: the interconnectors' limits.")
    ] = None,
    workspace: Annotated[Path | None, Option("--workspace", "-w", hidden=True)] = None,
) -> None:
    """Write a scenario from files in another format, and print its path."""
    with Terminal() as terminal:
        scenario = meritbook.import_files(
            kind, files, to, terminal, country=country, year=year, only=only, start=start, end=end, limits=limits
        )
    print(scenario)


@cli.command()
def report(
    context: typer.Context,
    run: Run,
    at: Annotated[str | None, Option(metavar="TIME", help="For method imbalance: draw this time's ranked set.")] = None,
    form: Document = "html",
    workspace: Folder = None,
) -> None:
    """Write a run's report and print its path."""
    with opened(context, workspace) as book:
        path = book.report(run, at, format=form)
    print(path)


@cli.command()
def compare(
    context: typer.Context,
    runs: Annotated[list[str], Argument(metavar="RUN RUN...", help="The baseline, then the runs to set against it.")],
    support_cost: Annotated[
        float | None, Option(metavar="PER_MWH", help="What each added MWh costs in support.")
    ] = None,
    form: Document = "html",
    workspace: Folder = None,
) -> None:
    """Write a report of the runs' effects against the first, and print its path."""
    with opened(context, workspace) as book:
        path = book.compare(*runs, support_cost=support_cost, format=form)
    print(path)


@cli.command()
def explain(
    context: typer.Context,
    run: Run,
    at: Annotated[
        str, Option(metavar="TIME", help="Such as 2025-01-15T18:00. Without an offset, the run's local time.")
    ],
    zone: Annotated[str | None, Option(help="Default: every zone.")] = None,
    workspace: Folder = None,
) -> None:
    """Say why a price was what it was."""
    with opened(context, workspace) as book:
        explanations = book.explain(run, at, zone)
    print("\n\n\n".join(map(str, explanations)))


@cli.command()
def runs(context: typer.Context, form: Output = Format.table, workspace: Folder = None) -> None:
    """List the runs, oldest first."""
    with opened(context, workspace) as book:
        listing = book.runs()
    print_frame(listing, form)


@cli.command()
def verify(
    context: typer.Context,
    run: Annotated[str | None, Argument(metavar="[RUN]", help="Default: the whole archive.")] = None,
    replay: Annotated[bool, Option(help="Clear each run again, and compare the figures.")] = True,
    workspace: Folder = None,
) -> None:
    """Check every hash, and replay runs from the archive alone."""
    with opened(context, workspace) as book:
        found = book.verify(run, replay=replay)
    print(found)
    if found.damaged:
        say("Restore these files from a backup, or remove the runs that they belong to.")
    raise typer.Exit(0 if found.ok else 1)


def _listed(going: "pl.DataFrame", confirmed: bool) -> None:
    print_frame(going)
    size = f"{sum(going['bytes']) / 1e6:,.1f} MB"
    if going.height:
        say(f"Removed: {size}." if confirmed else f"This was a dry run. Add --yes to remove these {size} for good.")
    else:
        say("There is nothing to remove.")


@cli.command()
def remove(
    context: typer.Context,
    runs: Annotated[list[str], Argument(metavar="RUN...")],
    yes: Confirmed = False,
    workspace: Folder = None,
) -> None:
    """Remove runs and their reports. Without --yes, only list them."""
    with opened(context, workspace) as book:
        going = book.remove(*runs, confirm=yes)
    _listed(going, yes)


@cli.command()
def prune(context: typer.Context, yes: Confirmed = False, workspace: Folder = None) -> None:
    """Remove the inputs that no run uses, and rejected runs. Without --yes, only list them."""
    with opened(context, workspace) as book:
        going = book.prune(confirm=yes)
    _listed(going, yes)


@cli.command()
def sql(context: typer.Context, query: str, form: Output = Format.table, workspace: Folder = None) -> None:
    """Run a read-only query on the warehouse."""
    with opened(context, workspace) as book:
        result = book.sql(query)
    print_frame(result, form)


def main() -> None:
    try:
        cli(prog_name="meritbook")
    except MeritbookError as error:
        say(f"Error: {error}")
        sys.exit(error.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"Error: {place}{error.strerror or error}")
        sys.exit(1)
