"""A workspace as the first release wrote it. It is never made again: every later release must open these bytes.

Its data is synthetic: three hours of 50, 150 and 120 MW, met by 100 MW of coal at 20 and 100 MW of gas at 50. The one
run, `tiny`, is a sweep over one value of the gas plant's cost.
"""

import shutil
from pathlib import Path

import meritbook

ARCHIVE = Path(__file__).parents[1] / "format_1" / "archive"
PRICES = [20, 50, 50]
"""Coal alone meets the first hour, and gas sets the other two."""
PRICES_QUERY = "select price from prices join runs using (run_id) where scenario = 'tiny' order by interval_start"


def workspace(shared_workspace):
    """A copy, with the warehouse that opening it builds."""

    def write(root):
        shutil.copytree(ARCHIVE, root / "archive")
        meritbook.Workspace(root).connect().close()
        return []

    return shared_workspace("format-1", write)


def copy(shared_workspace, folder):
    opened = meritbook.Workspace(shutil.copytree(workspace(shared_workspace).root, folder))
    opened.connect().close()
    return opened


def prices(opened):
    return opened.sql(PRICES_QUERY)["price"].to_list()
