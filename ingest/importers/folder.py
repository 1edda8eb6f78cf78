"""Writes an imported scenario's folder: wholly or not at all, and never over a file that differs."""

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from meritbook.schema.errors import InputError, Problem

SCENARIO_FILE = "scenario.yml"


@dataclass(frozen=True)
class Imported:
    files: Mapping[str, str | bytes]
    """The content of `SCENARIO_FILE` and its tables, by file name."""
    notes: tuple[str, ...] = ()
    """What was used, left out and assumed, a line each."""


def write_folder(folder: Path, files: Mapping[str, str | bytes]) -> Path:
    """Returns the scenario's path. Files that are already there with the same content stay as they are."""
    contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(Problem("This is a file, not a folder", "Name a folder with --to.", str(blocker)))
    present = [name for name in contents if (folder / name).exists() or (folder / name).is_symlink()]
    if differing := [n for n in present if not (folder / n).is_file() or (folder / n).read_bytes() != contents[n]]:
        remedy = "Import into another folder, or move the file away."
        raise InputError(*(Problem("It exists and has other content", remedy, str(folder / n)) for n in differing))
    if missing := {name: content for name, content in contents.items() if name not in present}:
        _add(folder, missing)
    return folder / SCENARIO_FILE


def _add(folder: Path, contents: Mapping[str, bytes]) -> None:
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    placed: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".import-", dir=folder) as staging:
            for name, content in contents.items():
                Path(staging, name).write_bytes(content)
            # The scenario comes last, so that even a killed process leaves none without its tables.
            for name in sorted(contents, key=lambda name: name == SCENARIO_FILE):
                placed.append(Path(staging, name).rename(folder / name))
    except BaseException:
        for path in placed:
            path.unlink()
        for path in created:
            with suppress(OSError):
                path.rmdir()
        raise
