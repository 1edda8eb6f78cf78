"""The way of the data: files through the gate into the archive, through the engine, and into the warehouse."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path

from meritbook import repeats
from meritbook.engine import clear_in_parts, engine_version
from meritbook.engine.methods import choose_method
from meritbook.gate import admit
from meritbook.ingest.quality.own import read_expectations
from meritbook.ingest.reading import read_source
from meritbook.ingest.scenario.loader import Loaded, load, shown_path
from meritbook.ingest.scenario.observed import Choices, observed_scenario
from meritbook.listener import Listener
from meritbook.own_checks import warn_of_idle
from meritbook.schema.digest import digest_of
from meritbook.schema.errors import CheckError, InputError, Problem
from meritbook.schema.scenario import Notice, Scenario
from meritbook.schema.settings import ReadOptions
from meritbook.schema.source import Source
from meritbook.store.archive import Archive
from meritbook.store.requests import Request
from meritbook.store.warehouse import Warehouse
from meritbook.sweep_task import versions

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


@contextmanager
def gated(archive: Archive, listener: Listener) -> Iterator[None]:
    """Holds the writer's lock. If the gate stops the work, its results still reach the warehouse."""
    own = read_expectations(archive.root)
    with archive.writing(listener.step):
        try:
            yield
        except CheckError:
            build(archive, listener)
            raise
        warn_of_idle(own, archive, listener)


def ingest(paths: Sequence[Path], options: ReadOptions, archive: Archive, listener: Listener) -> list[Source]:
    sources = read_files(paths, options, archive, listener)
    with gated(archive, listener):
        if not admit(sources, archive, listener):
            listener.note("Already ingested: nothing has changed.")
        build(archive, listener)
    return sources


def run(path: Path, overrides: Mapping[str, object], archive: Archive, listener: Listener) -> str:
    listener.step(f"Reading {path}")
    inputs = archive.inputs_digest()
    loaded = load(path, overrides, archive, listener)
    if loaded.sweep:
        listener.note(repeats.SWEEP_IGNORED)
    request = Request("run", {"scenario": loaded.file, "overrides": dict(loaded.scenario.parameters)})
    run_id = _answer(request, loaded, archive, listener)
    if repeats.can_repeat(archive) and not loaded.scenario.by_day:
        with archive.writing(listener.step), suppress(InputError):
            if archive.inputs_digest() != inputs:  # What is archived has a say in how files are read.
                loaded = load(path, overrides, archive)
            if run_id_of(loaded.scenario) == run_id:
                files = {str(file.absolute()): sha256 for file, sha256 in loaded.opened.items()}
                warnings = _warnings(loaded.scenario.notices)
                repeat = repeats.Repeat(run_id, request.arguments, files, warnings, bool(loaded.sweep))
                repeats.remember(path, overrides, repeat, archive)
    return run_id


def market_value(
    paths: Sequence[Path], options: ReadOptions, choices: Choices, archive: Archive, listener: Listener
) -> str:
    named = read_files(paths, options, archive, listener)
    datasets = list(dict.fromkeys(source.record.dataset for source in named))
    own = {source.record.sha256 for source in named}
    earlier = [source for name in datasets for source in archive.dataset(name) if source.record.sha256 not in own]
    loaded = observed_scenario(named, earlier, choices)
    choices = replace(choices, zone=loaded.scenario.tables["zones"]["name"].item())
    return _answer(Request("market-value", {"datasets": datasets, **asdict(choices)}), loaded, archive, listener)


def load_request(request: Request, archive: Archive) -> Loaded:
    """What an earlier request means today."""
    arguments = dict(request.arguments)
    if request.command == "run":
        return load(archive.root / arguments["scenario"], arguments["overrides"], archive)
    sources = [source for name in arguments.pop("datasets") for source in archive.dataset(name)]
    return observed_scenario(sources, [], Choices(**arguments))


def _answer(request: Request, loaded: Loaded, archive: Archive, listener: Listener) -> str:
    if not archive.has_run(run_id_of(loaded.scenario)):
        choose_method(loaded.scenario)  # It may refuse the scenario, and should do so before anything is written.
    with gated(archive, listener):
        run_id = stage(loaded, archive, listener)
        build(archive, listener, [run_id])
        archive.answer(request, run_id)
    return run_id


def _warnings(notices: Iterable[Notice]) -> list[str]:
    return [f"{notice.subject}: {notice.message}" for notice in notices if notice.kind in ("warning", "filling", "gap")]


def warn_of(notices: Iterable[Notice], listener: Listener) -> None:
    for warning in _warnings(notices):
        listener.warn(warning)


def stage(loaded: Loaded, archive: Archive, listener: Listener) -> str:
    """Checks and clears a scenario. Its run is then pending until a build has audited it."""
    scenario = loaded.scenario
    run_id = run_id_of(scenario)
    with archive.writing(listener.step):
        admit(loaded.sources, archive, listener)
        warn_of(scenario.notices, listener)
        if archive.has_run(run_id):
            listener.note(repeats.already_archived(run_id))
            return run_id
        clearing = clear_in_parts(scenario, listener.progress)
        listener.step(f"Running method {clearing.method.name} on {len(scenario.axis):,} intervals")
        records = [source.record for source in loaded.sources]
        archive.stage_run(run_id, scenario, clearing, clearing.outcome, records, versions(), loaded.file)
    return run_id


def build(archive: Archive, listener: Listener, needed: Sequence[str] = ()) -> None:
    """Brings the warehouse up to date. It is an error if one of the `needed` runs fails its audits."""
    result = Warehouse(archive).build(listener.step)
    for warning in result.warnings:
        listener.warn(warning)
    for run_id, reason in (result.rejected | result.doubted).items():
        if run_id not in needed:
            listener.warn(reason)
    if failed := [run_id for run_id in needed if not archive.run_folder(run_id).is_dir() or run_id in result.doubted]:
        reasons = result.rejected | result.doubted
        raise CheckError("\n".join(reasons.get(run_id, f"Run {run_id} failed its audits.") for run_id in failed))
