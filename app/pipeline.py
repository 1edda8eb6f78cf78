"""The way of the data: files through the gate into the archive, through the engine, and into the warehouse."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from meritbook.engine import clear_in_parts, engine_version
from meritbook.gate import admit
from meritbook.ingest.reading import read_source
from meritbook.ingest.scenario.loader import Loaded, load, shown_path
from meritbook.listener import Listener
from meritbook.schema.digest import digest_of
from meritbook.schema.errors import CheckError, InputError, Problem
from meritbook.schema.scenario import Scenario
from meritbook.schema.settings import ReadOptions
from meritbook.schema.source import Source
from meritbook.store.archive import Archive
from meritbook.store.warehouse import Warehouse

RUN_ID_LENGTH = 16


def run_id_of(scenario: Scenario) -> str:
    return digest_of(scenario.digest, engine_version())[:RUN_ID_LENGTH]


def read_files(paths: Sequence[Path], options: ReadOptions, archive: Archive, listener: Listener) -> list[Source]:
    """Reads all or none, and writes nothing."""
    sources, problems = [], list[Problem]()
    for path in paths:
        listener.step(f"Reading {path}")
        try:
            sources.append(
                read_source(path, shown_path(path, archive.root), options, None, archive.readings, archive.load)
            )
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return sources


def ingest(paths: Sequence[Path], options: ReadOptions, archive: Archive, listener: Listener) -> list[Source]:
    sources = read_files(paths, options, archive, listener)
    with archive.writing(listener.step):
        if not admit(sources, archive, listener):
            listener.note("Already ingested: nothing has changed.")
        build(archive, listener)
    return sources


def run(path: Path, overrides: Mapping[str, object], archive: Archive, listener: Listener) -> str:
    listener.step(f"Reading {path}")
    loaded = load(path, overrides, archive)
    run_id = stage(loaded, archive, listener)
    build(archive, listener, [run_id])
    return run_id


def stage(loaded: Loaded, archive: Archive, listener: Listener) -> str:
    """Checks and clears a scenario. Its run is then pending until a build has audited it."""
    scenario = loaded.scenario
    run_id = run_id_of(scenario)
    # The method may refuse the scenario, and should do so before anything is written.
    clearing = None if archive.has_run(run_id) else clear_in_parts(scenario, listener.progress)
    with archive.writing(listener.step):
        admit(loaded.sources, archive, listener)
        for notice in scenario.notices:
            if notice.kind in ("warning", "filling"):
                listener.warn(f"{notice.subject}: {notice.message}")
        if clearing is None:
            listener.note(f"Run {run_id} is already archived: nothing has changed.")
            return run_id
        listener.step(f"Clearing {len(scenario.axis):,} intervals with method {clearing.method.name}")
        versions = {"engine": engine_version()} | {name: version(name) for name in ("meritbook", "polars", "numpy")}
        records = [source.record for source in loaded.sources]
        archive.stage_run(run_id, scenario, clearing, clearing.outcome, records, versions, loaded.file)
    return run_id


def build(archive: Archive, listener: Listener, needed: Sequence[str] = ()) -> None:
    """Brings the warehouse up to date. It is an error if one of the `needed` runs fails its audits."""
    result = Warehouse(archive).build(listener.step)
    for run_id, reason in (result.rejected | result.doubted).items():
        if run_id not in needed:
            listener.warn(reason)
    if failed := [run_id for run_id in needed if not archive.run_folder(run_id).is_dir() or run_id in result.doubted]:
        reasons = result.rejected | result.doubted
        raise CheckError("\n".join(reasons.get(run_id, f"Run {run_id} failed its audits.") for run_id in failed))
