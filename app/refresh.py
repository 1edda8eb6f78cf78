"""Brings a workspace up to date with its `data/` folder and its scenario files. One failure does not stop the rest."""

from collections.abc import Iterator
from pathlib import Path

from meritbook import pipeline
from meritbook.gate import admit, readmit, rechecking
from meritbook.ingest.scenario.loader import shown_path
from meritbook.listener import Listener
from meritbook.schema.errors import MeritbookError
from meritbook.schema.settings import ReadOptions
from meritbook.store.archive import Archive
from meritbook.store.requests import Answer, Request
from meritbook.store.warehouse import Warehouse
from meritbook.sweep import Swept, staged

_NOT_DATA = (".yml", ".yaml", ".md", ".part", ".crdownload", ".tmp")


def refresh_runs(
    archive: Archive, options: ReadOptions, listener: Listener
) -> tuple[list[str], list[list[str]], list[MeritbookError]]:
    """The current run of every earlier request, the runs of each changed sweep, and what went wrong."""
    failures: list[MeritbookError] = []
    runs: list[tuple[Answer, str]] = []
    sweeps: list[Swept] = []
    changed: list[list[str]] = []
    with archive.writing(listener.step), rechecking(archive, listener, failures):
        for path, own in _data_files(archive, options):
            try:
                admit(pipeline.read_files([path], own, archive, Listener()), archive, listener)
            except MeritbookError as error:
                failures.append(error)
        for answer in archive.answers():
            if (file := _scenario_file(answer.request, archive)) and not file.exists():
                listener.note(f"{answer.request.arguments['scenario']} is gone, so its run stays as it is.")
                continue
            try:
                if file and answer.request.command == "sweep":
                    with staged(file, answer.request, archive, listener) as swept:
                        sweeps.append(swept)
                    continue
                loaded = pipeline.load_request(answer.request, archive)
                if not archive.has_run(run_id := pipeline.run_id_of(loaded.scenario)):
                    pipeline.stage(loaded, archive, listener)
                else:
                    readmit(loaded.sources, archive, listener)
                runs.append((answer, run_id))
            except MeritbookError as error:
                failures.append(error)
        try:
            pipeline.build(archive, listener, [run_id for _, run_id in runs])
            Warehouse(archive).require_own_models()
        except MeritbookError as error:
            failures.append(error)
        for swept in sweeps:
            try:
                run_ids = swept.conclude(archive, {})
                changed += [run_ids] if swept.is_new else []
            except MeritbookError as error:
                failures.append(error)
        runs = [(answer, run_id) for answer, run_id in runs if archive.run_folder(run_id).is_dir()]
        for answer, run_id in runs:
            if run_id != answer.run_id:
                archive.answer(answer.request, run_id)
    return list(dict.fromkeys(run_id for _, run_id in runs)), changed, failures


def _scenario_file(request: Request, archive: Archive) -> Path | None:
    return archive.root / request.arguments["scenario"] if request.command in ("run", "sweep") else None


def _data_files(archive: Archive, options: ReadOptions) -> Iterator[tuple[Path, ReadOptions]]:
    """Oldest first, each with the options it was last read with. What only a scenario can read is left to it."""
    folder, last = archive.root / "data", {record.file: record for record in archive.records()}
    for path in sorted((p for p in folder.rglob("*") if p.is_file()), key=lambda path: (path.stat().st_mtime, path)):
        hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        if hidden or path.suffix.lower() in _NOT_DATA:
            continue
        if (record := last.get(shown_path(path, archive.root))) is None:
            yield path, options
        elif record.kind == "series" and not record.context:
            yield path, ReadOptions.model_validate(record.options)
