"""The JavaScript that draws the charts: Vega, Vega-Lite and Vega-Embed, as shipped inside vl-convert."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from meritbook.reports.files import write_whole

VEGA_LITE = "6.4"


@cache
def vega_bundle() -> str:
    """Bundling takes seconds, so the result is kept in the user's cache folder where that can be written."""
    with suppress(OSError, RuntimeError):
        digest, _, kept = _cache_file().read_bytes().partition(b"\n")
        if digest == _digest(kept):
            return kept.decode()

    import vl_convert

    bundle: str = vl_convert.javascript_bundle(vl_version=VEGA_LITE)  # type: ignore[call-arg, unused-ignore]
    with suppress(OSError, RuntimeError):
        write_whole(_cache_file(), _digest(bundle.encode()) + b"\n" + bundle.encode())
    return bundle


def _cache_file() -> Path:
    root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return root / "meritbook" / f"vega-lite-{VEGA_LITE}-{version('vl-convert-python')}"


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
