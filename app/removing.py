"""`remove` and `prune`. Unless confirmed, they only list what would go."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress

import polars as pl

from meritbook import reports
from meritbook.listener import Listener
from meritbook.schema.errors import InputError, MeritbookError, Problem
from meritbook.store import removal
from meritbook.store.archive import Archive
from meritbook.store.warehouse import Warehouse

LISTING = {"kind": pl.String, "name": pl.String, "bytes": pl.Int64}


def _carried_out(
    archive: Archive, find: Callable[[], list[removal.Item]], confirmed: bool, listener: Listener
) -> pl.DataFrame:
    if not archive.exists():
        raise InputError(Problem(f"There is no archive in {archive.root}", "Name a workspace with -w."))
    with archive.writing(listener.step) if confirmed else nullcontext():
        items = find()
        listing = pl.DataFrame([(item.kind, item.name, item.size) for item in items], LISTING, orient="row")
        if confirmed and items:
            warehouse = Warehouse(archive)
            if any(item.kind == "series" for item in items):
                warehouse.unseal()
            removal.discard(archive, items)
            try:
                warehouse.build(listener.step)
            except MeritbookError as error:
                listener.warn(f"They are removed, but the warehouse has yet to follow. {error}")
                return listing
            if (archive.root / "reports" / "index.html").exists():
                with warehouse.connect() as connection:
                    reports.write_index(connection, archive.root / "reports", archive.root / "templates")
    return listing


def remove(archive: Archive, runs: Sequence[str], confirmed: bool, listener: Listener) -> pl.DataFrame:
    def item(run_id: str) -> removal.Item:
        name = "(damaged)"
        with suppress(MeritbookError):
            name = archive.manifest(run_id).scenario
        return removal.run_item(archive, run_id, name, sorted((archive.root / "reports").glob(f"*-{run_id}.*")))

    return _carried_out(
        archive, lambda: list(map(item, dict.fromkeys(map(archive.resolve, runs)))), confirmed, listener
    )


def prune(archive: Archive, confirmed: bool, listener: Listener) -> pl.DataFrame:
    return _carried_out(archive, lambda: removal.unreferenced(archive), confirmed, listener)
