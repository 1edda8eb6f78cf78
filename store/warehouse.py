"""The warehouse: a DuckDB file that dbt derives from the archive. It is built as a draft and swapped in whole."""

import atexit
import errno
import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import duckdb

from meritbook.schema.errors import InputError, MeritbookError, Problem
from meritbook.store import audits, binding
from meritbook.store.archive import Archive
from meritbook.store.binding import Connection, open_database, text_list
from meritbook.store.dbt_project import BuildError, install_project, limits, project_digest, run_dbt
from meritbook.store.disk import Progress, WriteError, explained, move, write_file
from meritbook.store.own_models import Findings, build_own, drop_own, own_digest, own_files
from meritbook.store.publication import BuildResult, decide, set_aside_damaged
from meritbook.store.seal import Seal
from meritbook.store.sweep_values import bind_sweep_values

ALWAYS_HASHED_BYTES = 32 * 2**20
"""Hashing more would slow every query. In a larger file, DuckDB's own checksums find a damaged block as it is read."""

Found = TypeVar("Found")
_STAND_INS: dict[tuple[Path, tuple[str, ...]], Path] = {}


class OwnModelError(MeritbookError):
    """One of the workspace's own models or tests failed. All else is done."""


class Warehouse:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.path = archive.root / "warehouse.duckdb"
        self._seal_path = archive.workshop / "warehouse.json"
        # dbt writes the file's name into views, so the draft has the same one.
        self._draft = archive.scratch.folder / "build" / self.path.name

    def is_current(self, thorough: bool = False) -> bool:
        """Whether `build` has nothing to do."""
        seal, archive = Seal.read(self._seal_path, self.path, thorough), self.archive
        wanted = (project_digest(), str(archive.root), archive.inputs_digest(), archive.run_ids())
        if seal.own_errors or seal.own != own_digest(own_files(archive.root)):
            return False
        return (seal.project, seal.root, seal.inputs, seal.runs) == wanted and not archive.run_ids("pending")

    def require_own_models(self, run_ids: Sequence[str] = ()) -> None:
        """Raise what went wrong with the workspace's own models in the last build. A command does so last of all."""
        if errors := Seal.read(self._seal_path, self.path).own_errors:
            head = "The workspace's own models or tests failed. Runs and meritbook's tables are not affected."
            tail = f"Published: {', '.join(run_ids)}. " * bool(run_ids)
            tail += f"Mend the files and run `meritbook refresh`. dbt's logs are in {self.archive.workshop / 'own'}."
            raise OwnModelError("\n- ".join([head, *errors]) + f"\n{tail}")

    def unseal(self) -> None:
        """Makes the next build start from nothing."""
        with explained(self._seal_path):
            self._seal_path.unlink(missing_ok=True)

    def build(self, progress: Progress | None = None, thorough: bool = False) -> BuildResult:
        """Audit the pending runs, publish those that pass, and bring the warehouse up to date with the archive.

        If `thorough`, the warehouse file is hashed, so that damage which left its size and time alone is mended too.
        """
        if self.is_current(thorough):
            return BuildResult()
        with self.archive.writing(progress):
            if self.is_current(thorough):
                return BuildResult()
            try:
                return self._build(progress)
            except MeritbookError as error:
                if isinstance(error, BuildError):
                    self._require_room(error)
                # Hashing every file would slow every build, so damage is looked for only when one has failed.
                if not (rejected := set_aside_damaged(self.archive)):
                    raise
            result = self._build(progress)
            return replace(result, rejected=rejected | result.rejected)

    def connect(self, progress: Progress | None = None, thorough: bool = False) -> Connection:
        """A read-only connection to the warehouse as it is now. Later builds neither wait for it nor change it.

        One that has moved is rebound first, and one that is missing, damaged or left behind by a crash is rebuilt.
        Where the workspace cannot be written, that is done in a temporary folder.
        """
        if not self.archive.exists():
            cause = f"There is no warehouse in {self.archive.root}"
            raise InputError(Problem(cause, "Run a scenario or ingest a file, or name a workspace with -w."))
        if connection := self._open_if_sound(thorough):
            return connection
        try:
            with self.archive.writing(progress):
                self._repair(progress)
        except WriteError:
            return open_database(self._stand_in(progress), read_only=True)
        return open_database(self.path, read_only=True)

    def read(self, reader: Callable[[Connection], Found], progress: Progress | None = None) -> Found:
        """What `reader` finds. If it meets a damaged block of a large warehouse, it is tried again on a rebuilt one."""
        with self.connect(progress) as connection:
            try:
                return reader(connection)
            except Exception as error:
                if "Corrupt database file" not in str(error):
                    raise
        with self.connect(progress, thorough=True) as connection:
            return reader(connection)

    def _open_if_sound(self, thorough: bool) -> Connection | None:
        try:
            connection = open_database(self.path, read_only=True)
        except duckdb.Error as error:
            if "set lock" in str(error):
                raise MeritbookError(f"Another program has {self.path} open for writing. Close it.\n{error}") from error
            return None
        with suppress(duckdb.Error, OSError):
            seal = Seal.read(self._seal_path, self.path, thorough or self.path.stat().st_size <= ALWAYS_HASHED_BYTES)
            held, built = set(self.archive.run_ids()), set(seal.runs)
            # A living writer is about to add the runs that are missing, and nobody need wait for it.
            complete = built == held or (built < held and self.archive.has_writer())
            if seal.project and complete and binding.bound_root(connection) == self.archive.root:
                return connection
        connection.close()
        return None

    def _stand_in(self, progress: Progress | None) -> Path:
        """A warehouse of the published runs in a temporary folder, which lasts as long as this process."""
        archive = self.archive
        state = (archive.inputs_digest(), *archive.run_ids())
        if (kept := _STAND_INS.get((archive.root, state))) is None:
            folder = Path(tempfile.mkdtemp(prefix="meritbook-"))
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            twin = Warehouse(Archive(folder))
            with explained(folder):
                twin.archive.folder.mkdir()
                twin.archive.workshop.mkdir()
                for path in (*archive.root.iterdir(), *archive.folder.iterdir()):
                    link = folder / path.relative_to(archive.root)
                    if not link.exists() and not path.name.startswith((".", "pending", "rejected", self.path.name)):
                        link.symlink_to(path, path.is_dir())
                with suppress(FileNotFoundError):
                    shutil.copyfile(self._seal_path, twin._seal_path)
                    shutil.copyfile(self.path, twin.path)
            with twin.archive.writing():
                twin._repair(progress)
            kept = _STAND_INS[archive.root, state] = twin.path
        return kept

    def connect_bounded(self, progress: Progress | None = None) -> Connection:
        """A connection that spills to disk as a build does. An analyst's own queries may use the whole machine."""
        connection = self.connect(progress)
        for name, value in limits().items():
            try:
                connection.execute(f"set {name} = {binding.literal(value)}")
            except duckdb.Error as error:
                connection.close()
                cause = f"MERITBOOK_{name.upper()} is '{value}'"
                raise InputError(Problem(cause, "Give a size such as 4GB, and a whole number of threads.")) from error
        return connection

    def _build(self, progress: Progress | None) -> BuildResult:
        archive = self.archive
        before = Seal.read(self._seal_path, self.path, thorough=True)
        if afresh := before.project != project_digest():
            before = Seal()
        inputs, pending = archive.inputs_digest(), archive.run_ids("pending")
        series = before.series if inputs == before.inputs else binding.series_files(archive)
        datasets = [name for name in series | before.series if series.get(name) != before.series.get(name)]
        folders = [archive.run_folder(run_id) for run_id in sorted(set(archive.run_ids()) - set(before.runs))]
        folders += [archive.run_folder(run_id, "pending") for run_id in pending]

        # While dbt runs, its sources cover only what is new, so a build costs the same however much is archived.
        self._start_draft(copy=not afresh)
        with self._editing() as connection:
            connection.execute("create schema if not exists archive")
            drop_own(connection)
            if inputs != before.inputs:
                binding.load_records(connection, archive)
            binding.bind_runs(connection, folders)
            binding.bind_series(connection, series, datasets, archive.root)
        if afresh or folders or datasets:
            if progress:
                runs = f"{len(folders)} run{'' if len(folders) == 1 else 's'}"
                progress(f"Auditing {runs} and building the warehouse" if folders else "Building the warehouse")
            selection = ["tag:per_run"] * bool(folders) + ["series"] * bool(datasets)
            run_dbt(archive, [] if afresh else selection)

        with self._editing() as connection:
            result = decide(archive, pending, audits.failures(connection) if folders else {})
            run_ids = archive.run_ids()
            _forget(connection, {*before.runs, *pending} - set(run_ids))
            self._bind_published(connection, run_ids, series)
        install_project(archive)
        own, findings = own_files(archive.root), Findings()
        if own:
            if progress:
                progress("Building your own models")
            findings = build_own(archive, own, self._draft)
        seal = Seal(project_digest(), str(archive.root), inputs, run_ids, series, own_digest(own), [*findings.errors])
        self._swap(seal)
        return replace(result, warnings=[*findings.warnings])

    def _require_room(self, error: BuildError) -> None:
        """dbt and DuckDB report a full disk in many ways, or die of it without a word."""
        if os.strerror(errno.ENOSPC) in str(error) or shutil.disk_usage(self.archive.root).free < 2**18:
            with explained(self.path):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from error

    def _repair(self, progress: Progress | None) -> None:
        """Rebind the views if the warehouse is whole, and rebuild it otherwise."""
        seal = Seal.read(self._seal_path, self.path, thorough=True)
        if seal.project != project_digest():
            self.unseal()
        if seal.project != project_digest() or not set(seal.runs).issuperset(self.archive.run_ids()):
            self.build(progress)
            return
        self._start_draft(copy=True)
        run_ids = sorted(set(seal.runs) & set(self.archive.run_ids()))
        with self._editing() as connection:
            _forget(connection, set(seal.runs) - set(run_ids))
            self._bind_published(connection, run_ids, seal.series)
        own = seal.own if run_ids == sorted(seal.runs) else ""
        self._swap(replace(seal, root=str(self.archive.root), runs=run_ids, own=own))

    def _bind_published(self, connection: Connection, run_ids: list[str], series: dict[str, list[str]]) -> None:
        binding.bind_runs(connection, map(self.archive.run_folder, run_ids))
        binding.bind_series(connection, series, series, self.archive.root)
        binding.bind_root(connection, self.archive.root)
        bind_sweep_values(connection, self.archive.sweeps())

    def _start_draft(self, copy: bool) -> None:
        shutil.rmtree(self._draft.parent, ignore_errors=True)
        with explained(self._draft):
            self._draft.parent.mkdir(parents=True)
            if copy:
                shutil.copyfile(self.path, self._draft)

    @contextmanager
    def _editing(self) -> Iterator[Connection]:
        try:
            with open_database(self._draft, read_only=False) as connection:
                connection.execute("begin")
                yield connection
                connection.execute("commit; checkpoint warehouse")
        except duckdb.Error as error:
            raise BuildError(f"The warehouse could not be built, and is as it was.\n{error}") from error

    def _swap(self, seal: Seal) -> None:
        sealed = self.archive.scratch.new_path()
        write_file(sealed, seal.of(self._draft))
        with explained(self.path):
            with self._draft.open("r+b") as file:
                os.fsync(file.fileno())
            # A log left by someone who wrote to the old file would be replayed into the new one.
            Path(f"{self.path}.wal").unlink(missing_ok=True)
        move(self._draft, self.path)
        move(sealed, self._seal_path)


def _forget(connection: Connection, run_ids: Collection[str]) -> None:
    """Remove some runs from every table, and the audits' stored rows."""
    connection.execute("drop schema if exists audit cascade")
    tables = """
        select schema_name, table_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where column_name = 'run_id' and schema_name != 'archive'
    """
    for schema, table in connection.execute(tables).fetchall() if run_ids else ():
        connection.execute(f'delete from "{schema}"."{table}" where run_id in {text_list(run_ids)}')
