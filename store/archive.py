"""The archive: every input and every run, immutable. All else in a workspace can be rebuilt from it."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import polars as pl

from meritbook.schema.digest import digest_of
from meritbook.schema.errors import InputError, MeritbookError, Problem, suggestion
from meritbook.schema.result import Frames, Outcome
from meritbook.schema.scenario import Scenario
from meritbook.schema.source import Check, Source, SourceRecord, changed_file
from meritbook.store.disk import (
    Progress,
    Scratch,
    damaged,
    is_held,
    json_bytes,
    move,
    read_json,
    record_bytes,
    sha256_of,
    write_file,
    writer_lock,
)
from meritbook.store.requests import Answer, Request
from meritbook.store.run_folder import Manifest, RunWriter, day_file, parquet_bytes, read_parquet, read_scenario
from meritbook.store.sweeps import Sweep

FORMAT_VERSION = 1

RunState = Literal["runs", "pending", "rejected"]


@dataclass(frozen=True)
class Reading:
    """A source's record with its place in the archive's history."""

    record: SourceRecord
    ingested_at: datetime
    vintage: int
    """Counts a dataset's files in the order in which their bytes were first seen. No clock can upset it."""
    table_sha256: str | None
    """The hash of its clean table's file, if it has one."""

    @classmethod
    def read(cls, path: Path) -> "Reading":
        stored = read_json(path)
        try:
            record = SourceRecord(**stored["record"] | {"notices": tuple(stored["record"]["notices"])})
            return cls(record, datetime.fromisoformat(stored["ingested_at"]), stored["vintage"], stored["table_sha256"])
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(path) from error


class Archive:
    """The archive of the workspace at `root`. Reading needs no lock; every change takes the writer's."""

    def __init__(self, root: Path) -> None:
        self.root = Path(root).resolve()
        self.folder = self.root / "archive"
        self.inputs = self.folder / "inputs"
        self.workshop = self.root / ".meritbook"
        """Holds what is neither truth nor result: the lock and dbt's files."""
        self.scratch = Scratch(self.folder / ".incomplete")
        self._read_before: dict[Path, Reading] = {}

    def exists(self) -> bool:
        """Whether there is an archive. One of a newer format is refused."""
        marker = self.folder / "format.json"
        if not marker.is_file():
            return False
        stored = read_json(marker)
        version = stored.get("format") if isinstance(stored, dict) else None
        if not isinstance(version, int):
            raise damaged(marker)
        if version > FORMAT_VERSION:
            cause = f"The archive has format {version}, and this meritbook reads formats up to {FORMAT_VERSION}"
            raise InputError(Problem(cause, "Upgrade meritbook, or use another workspace.", str(marker)))
        return True

    @contextmanager
    def writing(self, waiting: Progress | None = None) -> Iterator[None]:
        """Be the workspace's only writer. `waiting` is told who is in the way. Blocks may be nested."""
        self.exists()
        with writer_lock(self.workshop / "writer.lock", waiting) as outermost:
            if outermost:
                self.scratch.clear()
                if not self.exists():
                    self.scratch.put(self.folder / "format.json", json_bytes({"format": FORMAT_VERSION}))
            try:
                yield
            finally:
                if outermost:
                    self.scratch.clear()

    def has_writer(self) -> bool:
        return is_held(self.workshop / "writer.lock")

    # Inputs

    def history(self, sha256: str = "*") -> list[Reading]:
        """Every reading, or those of some bytes, oldest vintage first."""
        readings = map(Reading.read, self.inputs.glob(f"files/{sha256}/*.json")) if self.exists() else ()
        return sorted(readings, key=lambda reading: (reading.vintage, reading.ingested_at, reading.record.source_id))

    def records(self) -> list[SourceRecord]:
        return [reading.record for reading in self.history()]

    def readings(self, sha256: str) -> list[SourceRecord]:
        return [reading.record for reading in self.history(sha256)]

    def clean_table(self, record: SourceRecord) -> Path:
        return self.inputs / "files" / record.sha256 / f"{record.source_id}.parquet"

    def load(self, record: SourceRecord) -> Source:
        table = self.clean_table(record)
        frame = read_parquet(table) if record.rows or table.exists() else pl.DataFrame()
        return Source(record, table.with_name("original"), frame.drop("source_id", strict=False))

    def dataset(self, name: str) -> list[Source]:
        """The accepted series files of a dataset, oldest vintage first. Of two readings, the later counts."""
        records = (r for r in self.records() if r.dataset == name and r.kind == "series" and self.accepted(r))
        return list(
            map(self.load, {(record.sha256, record.options.get("sheet")): record for record in records}.values())
        )

    def has_source(self, record: SourceRecord) -> bool:
        return self.clean_table(record).with_suffix(".json").exists()

    def add(self, source: Source) -> bool:
        """Keep a source, and say whether it was new. Its record is written last: until then, it is not there."""
        record, table = source.record, self.clean_table(source.record)
        with self.writing():
            if self.has_source(record):
                return False
            if not (original := table.with_name("original")).exists():
                if isinstance(source.original, bytes):
                    self.scratch.put(original, source.original)
                elif not self.scratch.copy(original, source.original, record.sha256):
                    raise changed_file(record.file)
            # A clean table that lies on disk is named by its hash.
            if (clean := source.clean_table) and not self.scratch.copy(table, clean, clean.stem):
                raise changed_file(str(clean))
            frame = source.frame
            if record.kind == "series":
                frame = frame.with_columns(source_id=pl.lit(record.source_id))
            if frame.width:
                self.scratch.put(table, parquet_bytes(frame))
            vintages = self._vintages(record.dataset)
            vintage = vintages.get(record.sha256, max(vintages.values(), default=0) + 1)
            reading = Reading(record, datetime.now(UTC), vintage, sha256_of(table) if table.exists() else None)
            self.scratch.put(table.with_suffix(".json"), record_bytes(asdict(reading)))
        return True

    def _vintages(self, dataset: str) -> dict[str, int]:
        """By hash. Records never change, so adding a year of daily files reads each only once."""
        known, paths = self._read_before, self.inputs.glob("files/*/*.json")
        self._read_before = {path: known.get(path) or Reading.read(path) for path in paths}
        return {r.record.sha256: r.vintage for r in self._read_before.values() if r.record.dataset == dataset}

    def _check_files(self, record: SourceRecord, suite_version: str | None = None) -> list[Path]:
        suite = "*" if suite_version is None else digest_of(suite_version)[:16]
        return sorted((self.inputs / "checks" / record.digest).glob(f"*-{suite}.json"))

    def checks(self, record: SourceRecord, suite_version: str | None = None) -> list[Check] | None:
        """The results of a suite, by default the latest, on this clean table. None if it has not been checked."""
        files = self._check_files(record, suite_version)
        return [Check(**check) for check in read_json(files[-1])["checks"]] if files else None

    def add_checks(self, record: SourceRecord, suite_version: str, checks: Iterable[Check]) -> None:
        """Make these the latest results. An earlier suite's become the latest again when it returns."""
        with self.writing():
            known = self._check_files(record, suite_version)
            if not known or known[-1] != self._check_files(record)[-1]:
                name = f"{len(self._check_files(record)):04}-{digest_of(suite_version)[:16]}.json"
                content = {"suite_version": suite_version, "checks": [asdict(check) for check in checks]}
                self.scratch.put(self.inputs / "checks" / record.digest / name, record_bytes(content))

    def last_checked(self, run_id: str) -> float:
        """When any of a run's inputs last got new results, as a file's time."""
        folders = (self.inputs / "checks" / source["digest"] for source in self.manifest(run_id).inputs)
        return max((path.stat().st_mtime for folder in folders for path in folder.glob("*.json")), default=0)

    def accepted(self, record: SourceRecord) -> bool:
        checks = self.checks(record)
        return checks is not None and not any(check.stops for check in checks)

    def inputs_digest(self) -> str:
        """Changes whenever a source, a check or a sweep is added or removed. It reads no file, since none changes."""
        paths = (*self.inputs.glob("*/*/*.json"), *self.folder.glob("sweeps/*.json"))
        return digest_of(sorted(path.relative_to(self.folder).as_posix() for path in paths))

    # Runs

    def run_folder(self, run_id: str, state: RunState = "runs") -> Path:
        return self.folder / state / run_id

    def run_ids(self, state: RunState = "runs") -> list[str]:
        folders = (self.folder / state).glob("[!.]*/") if self.exists() else ()
        return sorted(folder.name for folder in folders)

    def has_run(self, run_id: str) -> bool:
        """Whether the run is published or awaits its audits, so that clearing it again would add nothing."""
        return self.run_folder(run_id, "pending").is_dir() or self.run_folder(run_id).is_dir()

    def stage_run(
        self,
        run_id: str,
        scenario: Scenario,
        parts: Iterable[Frames],
        outcome: Callable[[], Outcome],
        sources: Sequence[SourceRecord],
        versions: Mapping[str, str],
        scenario_file: str | None,
    ) -> None:
        """Stream results into a pending run. `outcome` is called after the last part. A known run is left as it is."""
        with self.writing():
            if self.has_run(run_id):
                return
            with self._drafting(run_id, scenario) as draft:
                writer = RunWriter(run_id, lambda name, content: write_file(draft / name, content))
                for part in parts:
                    writer.add(part)
                writer.finish(scenario, outcome(), sources, versions, scenario_file)

    def stage_files(self, run_id: str, scenario: Scenario, files: Mapping[str, bytes]) -> None:
        """Make a pending run of the files that a `RunWriter` gave elsewhere."""
        with self.writing():
            if self.has_run(run_id):
                return
            with self._drafting(run_id, scenario) as draft:
                for name, content in files.items():
                    if not (draft / name).resolve().is_relative_to(draft.resolve()):
                        raise MeritbookError(f"Run {run_id} came back with a file outside its folder: {name}")
                    write_file(draft / name, content)

    @contextmanager
    def _drafting(self, run_id: str, scenario: Scenario) -> Iterator[Path]:
        draft = self.scratch.new_path()
        for part in (part for table in scenario.by_day.values() for part in table.parts):
            kept = day_file(self.run_folder(run_id), part.sha256)
            if not kept.is_file() or sha256_of(kept) != part.sha256:
                self.scratch.put(kept, part.content())
        try:
            yield draft
            move(draft, self.run_folder(run_id, "pending"))
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def publish(self, run_id: str) -> None:
        move(self.run_folder(run_id, "pending"), self.run_folder(run_id))

    def set_aside(self, run_id: str, evidence: Mapping[str, str]) -> Path:
        """Move a pending run out of the way, with text files that say why. It replaces an earlier attempt."""
        pending, rejected = self.run_folder(run_id, "pending"), self.run_folder(run_id, "rejected")
        if rejected.exists():
            move(rejected, self.scratch.new_path())
        move(pending, rejected)
        for name, content in evidence.items():
            write_file(rejected / name, content.encode())
        return rejected

    def load_scenario(self, run_id: str) -> Scenario:
        pending = self.run_folder(run_id, "pending")
        return read_scenario(pending if pending.is_dir() else self.run_folder(self.resolve(run_id)))

    def manifest(self, run_id: str) -> Manifest:
        return Manifest.read(self.run_folder(run_id))

    def manifests(self) -> list[Manifest]:
        """The published runs, oldest first."""
        return sorted(map(self.manifest, self.run_ids()), key=lambda manifest: manifest.created_at)

    def sweeps(self) -> list[Sweep]:
        return list(map(Sweep.read, sorted(self.folder.glob("sweeps/*.json"))))

    def add_sweep(self, sweep: Sweep) -> bool:
        """Keep the list of a sweep's runs, and say whether it was new."""
        path = self.folder / "sweeps" / f"{sweep.sweep_id}.json"
        with self.writing():
            if is_new := not path.exists():
                self.scratch.put(path, record_bytes(asdict(sweep)))
        return is_new

    def answers(self) -> list[Answer]:
        """Every distinct request with its latest run, oldest first."""
        return sorted(map(Answer.read, self.folder.glob("requests/*.json")), key=lambda answer: answer.answered_at)

    def answer(self, request: Request, run_id: str) -> None:
        """Record that a request led to a run, which makes that run its scenario's latest."""
        path = self.folder / "requests" / f"{request.key}.json"
        if not (path.exists() and Answer.read(path).run_id == run_id and run_id in self._latest_runs().values()):
            with self.writing():
                self.scratch.put(path, record_bytes(asdict(Answer(request, run_id, datetime.now(UTC)))))

    def _latest_runs(self) -> dict[str, str]:
        asked = {answer.run_id: answer.answered_at for answer in self.answers()}
        manifests = sorted(self.manifests(), key=lambda manifest: asked.get(manifest.run_id, manifest.created_at))
        return {manifest.scenario: manifest.run_id for manifest in manifests}

    def resolve(self, run: str) -> str:
        """The id of the published run meant by an id, a scenario's name (its latest run) or an id's start."""
        run_ids = self.run_ids()
        if run in run_ids:
            return run
        matches = [run_id for run_id in run_ids if run and run_id.startswith(run)]
        try:
            latest = self._latest_runs()
        except MeritbookError:
            # A damaged record leaves names in doubt, but ids still serve.
            if not matches:
                raise
            latest = {}
        if run in latest:
            return latest[run]
        if len(matches) == 1:
            return matches[0]
        if matches:
            cause = f"'{run}' is the start of {len(matches)} run ids"
            raise InputError(Problem(cause, f"Give more of one, such as {' or '.join(matches[:3])}."))
        if run in self.run_ids("rejected"):
            raise InputError(Problem(f"Run {run} failed its audits", f"See {self.run_folder(run, 'rejected')}."))
        if not run_ids:
            raise InputError(Problem(f"There is no run in {self.root}", "Run a scenario, or name a workspace with -w."))
        close = suggestion(run, [*latest, *run_ids])
        raise InputError(Problem(f"There is no run '{run}'", close if "?" in close else suggestion(run, latest)))
