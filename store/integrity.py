"""Finds every file of the archive that is missing or no longer what was written."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from meritbook.schema.errors import MeritbookError
from meritbook.store.archive import Archive
from meritbook.store.disk import is_intact_record, json_bytes, sha256_of
from meritbook.store.input_archive import FORMAT_VERSION, Reading
from meritbook.store.run_folder import MANIFEST, Manifest, damaged_files


def _differs(path: Path, sha256: str | None) -> bool:
    return not path.is_file() or sha256_of(path) != sha256


def _of_source(archive: Archive, record_file: Path) -> Iterator[Path]:
    if _differs(original := record_file.with_name("original"), record_file.parent.name):
        yield original
    if not is_intact_record(record_file):
        yield record_file
        return
    reading = Reading.read(record_file)
    if reading.table_sha256 and _differs(table := archive.clean_table(reading.record), reading.table_sha256):
        yield table
    checks = (archive.inputs / "checks" / reading.record.digest).glob("*.json")
    yield from (path for path in checks if not is_intact_record(path))


def damage_in_run(folder: Path) -> list[Path]:
    """Of the run's own files and the days that it shares."""
    return damaged_files(folder) if is_intact_record(folder / MANIFEST) else [folder / MANIFEST]


def damage(archive: Archive, run_ids: Sequence[str] | None = None) -> list[Path]:
    """In the whole archive, or in some runs and their inputs."""
    found, records = list[Path](), set[Path]()
    for folder in map(archive.run_folder, archive.run_ids() if run_ids is None else run_ids):
        found += damage_in_run(folder)
        with suppress(MeritbookError):
            inputs = Manifest.read(folder).inputs if folder / MANIFEST not in found else ()
            records |= {archive.inputs / "files" / one["sha256"] / f"{one['source_id']}.json" for one in inputs}
    if run_ids is None:
        records |= set(archive.inputs.glob("files/*/*.json"))
        others = (
            path
            for pattern in ("sweeps/*", "requests/*", "inputs/checks/*/*")
            for path in archive.folder.glob(f"{pattern}.json")
        )
        found += [path for path in others if not is_intact_record(path)]
        found += [path for path in archive.inputs.glob("days/*.parquet") if _differs(path, path.stem)]
        marker = archive.folder / "format.json"
        known = [json_bytes({"format": version}) for version in range(1, FORMAT_VERSION + 1)]
        found += [marker] * (marker.read_bytes() not in known)
    return sorted({*found, *(path for record in records for path in _of_source(archive, record))})
