"""Lends dbt's parse of our project to new workspaces, which spares a third of their first build.

dbt itself compares the parse with its own version and with every file, and parses again whatever differs.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

KEPT = 3
"""Parses of this many versions of the project stay, for those who use several."""


def _folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "meritbook"


@contextmanager
def shared_parse(parse: Path, version: str) -> Iterator[None]:
    """Surrounds a build that reads and writes the file `parse`. A cache that is damaged or out of reach is ignored."""
    name, lent = f"dbt-parse-{version[:16]}", None
    with suppress(OSError, RuntimeError):
        digest, _, content = (_folder() / name).read_bytes().partition(b"\n")
        if digest == _digest(content):
            parse.parent.mkdir(parents=True, exist_ok=True)
            parse.write_bytes(content)
            lent = content
    yield
    with suppress(OSError, RuntimeError):
        if (content := parse.read_bytes()) != lent:
            _keep(_folder() / name, content)


def _keep(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        draft.write_bytes(_digest(content) + b"\n" + content)
        draft.replace(path)
    for old in sorted(path.parent.glob("dbt-parse-*"), key=lambda file: file.stat().st_mtime)[:-KEPT]:
        old.unlink()


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
