"""Where reports go, and how they get there."""

import re
import uuid
from contextlib import suppress
from pathlib import Path

from meritbook.schema.errors import InputError, Problem, suggestion

FORMATS = ("html", "xlsx", "md")
MOST_NAME_BYTES = 100


def report_path(folder: Path, scenario_name: str, run_id: str, format: str = "html") -> Path:
    """The file of a run's report. It lies directly in `folder`, whatever the scenario is called."""
    if format not in FORMATS:
        raise InputError(Problem(f"'{format}' is not a format of reports", suggestion(format, FORMATS)))
    return folder / f"{_safe(scenario_name) or 'report'}-{_safe(run_id)}.{format}"


def _safe(name: str) -> str:
    words = re.sub(r"[^\w]+", "-", name).strip("-")
    return words.encode()[:MOST_NAME_BYTES].decode(errors="ignore").rstrip("-")


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that a reader finds either the old one or all of the new one. Clears what crashes left."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for left in path.parent.glob(f".{'[0-9a-f]' * 32}.part"):
        with suppress(OSError):
            left.unlink()
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        while True:
            draft.write_bytes(content)
            # Reports take no lock, so another writer may have taken this draft for one that a crash left.
            with suppress(FileNotFoundError):
                draft.replace(path)
                return
    finally:
        draft.unlink(missing_ok=True)
