"""Removing runs on purpose, and pruning what no run refers to. Each is first a list, and only then a deed."""

from dataclasses import dataclass
from pathlib import Path

from meritbook.schema.errors import MeritbookError
from meritbook.store.archive import Archive
from meritbook.store.disk import move
from meritbook.store.requests import Answer
from meritbook.store.run_folder import Manifest


@dataclass(frozen=True)
class Item:
    kind: str
    name: str
    paths: tuple[Path, ...]
    """In the order in which they go: first the one without which the rest is not seen."""

    @property
    def size(self) -> int:
        files = (file for path in self.paths for file in (path, *path.rglob("*")) if file.is_file())
        return sum(file.stat().st_size for file in files)


def _led_to(request: Path) -> str | None:
    try:
        return Answer.read(request).run_id
    except MeritbookError:
        return None


def run_item(archive: Archive, run_id: str, name: str, reports: list[Path]) -> Item:
    """With the requests that led to it, lest `refresh` bring it back."""
    requests = [path for path in archive.folder.glob("requests/*.json") if _led_to(path) == run_id]
    return Item("run", f"{run_id} {name}", (*requests, *reports, archive.run_folder(run_id)))


def unreferenced(archive: Archive) -> list[Item]:
    folders = list(map(archive.run_folder, archive.run_ids()))
    folders += [archive.run_folder(run_id, "pending") for run_id in archive.run_ids("pending")]
    manifests = list(map(Manifest.read, folders))
    used = {source["source_id"] for manifest in manifests for source in manifest.inputs}
    records = archive.records()
    kept = [record for record in records if record.source_id in used]
    items = [Item("rejected run", run, (archive.run_folder(run, "rejected"),)) for run in archive.run_ids("rejected")]
    spare = [record for record in records if record.source_id not in used]
    for record in spare:
        table = archive.clean_table(record)
        items.append(Item(record.kind, record.file, (table.with_suffix(".json"), table)))
    names = {key: record.file for record in spare for key in (record.sha256, record.digest)}
    for kind, folder, wanted in (
        ("original", "files", {record.sha256 for record in kept}),
        ("checks", "checks", {record.digest for record in kept}),
        ("day of rows", "days", {sha256 for manifest in manifests for sha256 in manifest.files.values()}),
    ):
        paths = sorted(path for path in archive.inputs.glob(f"{folder}/*") if path.stem not in wanted)
        items += [Item(kind, names.get(path.stem, path.stem), (path,)) for path in paths]
    published = {manifest.run_id for manifest in manifests}
    for sweep in archive.sweeps():
        if not published & set(sweep.run_ids):
            items.append(Item("sweep", sweep.scenario, (archive.folder / "sweeps" / f"{sweep.sweep_id}.json",)))
    return items


def discard(archive: Archive, items: list[Item]) -> None:
    """Each path is renamed out of sight in one step, so a crash leaves no half of a run."""
    with archive.writing():
        for path in (path for item in items for path in item.paths if path.exists()):
            move(path, archive.scratch.new_path())
        archive.scratch.clear()  # The build that follows may need the space.
