"""A page's last line says what it was made from, so that it can be made again when the templates change."""

import json
import os
import re
from dataclasses import asdict, dataclass
from pathlib import Path

_LINE = re.compile(rb"<!-- meritbook (\{.*\}) -->\s*\Z")
_MOST_BYTES = 200_000


@dataclass(frozen=True)
class Stamp:
    templates: str
    """The digest of the workspace's own templates."""
    runs: list[str]
    """A report's run, or the runs of a comparison."""
    at: str | None = None
    support_cost: float | None = None

    def line(self) -> str:
        return f"\n<!-- meritbook {json.dumps(asdict(self))} -->\n"

    @classmethod
    def read(cls, path: Path) -> "Stamp | None":
        """None for a file that is missing or not one of our pages."""
        try:
            with path.open("rb") as file:
                file.seek(max(file.seek(0, os.SEEK_END) - _MOST_BYTES, 0))
                found = _LINE.search(file.read())
            return cls(**json.loads(found[1])) if found else None
        except (OSError, TypeError, ValueError):
            return None
