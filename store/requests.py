"""What users have asked for, so that `refresh` can ask again."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from meritbook.schema.digest import digest_of
from meritbook.store.disk import damaged, read_json


@dataclass(frozen=True)
class Request:
    command: Literal["run", "sweep", "market-value"]
    arguments: dict[str, Any]

    @property
    def key(self) -> str:
        return digest_of(self.command, self.arguments)[:16]


@dataclass(frozen=True)
class Answer:
    """The run that a request last led to. For a sweep, its first."""

    request: Request
    run_id: str
    answered_at: datetime

    @classmethod
    def read(cls, path: Path) -> "Answer":
        stored = read_json(path)
        try:
            return cls(Request(**stored["request"]), stored["run_id"], datetime.fromisoformat(stored["answered_at"]))
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(path) from error
