"""Third-party reference data, which is read in place and never committed."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def reference(*parts):
    folder = Path(os.environ.get("MERITBOOK_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no reference data in {folder}; set MERITBOOK_REFERENCE_DATA")
    return folder.joinpath(*parts)
