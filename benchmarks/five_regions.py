"""Method `optimal` against nempy on two days of Australia's market, per interval, from loaded inputs to prices.

nempy needs older libraries than ours, so it runs in the environment whose Python is $NEMPY_PYTHON.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import polars as pl

from measure import measure, reference, row

ROOT = Path(__file__).resolve().parents[1]
EVERY = 6
"""nempy solves one interval in this many, spread over the day."""


def ours(path: Path) -> Callable[[], pl.DataFrame]:
    import meritbook

    scenario = meritbook.load_scenario(path)
    return lambda: meritbook.clear(scenario).prices


def main() -> None:
    sys.path.append(str(ROOT / "tests"))
    from support.nem import START, scenario_of

    python = os.environ.get("NEMPY_PYTHON", ROOT / ".venv-nempy" / "bin" / "python")
    for case, variant in (("2019-05-16", "limits"), ("2025-01-02", "nominal")):
        with tempfile.TemporaryDirectory() as folder:
            us = measure(ours, scenario_of(case, variant, Path(folder)), repeats=3)
        command = [python, ROOT / "benchmarks" / "nempy_side.py", reference("nem", "reference", case), variant, EVERY]
        printed = subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout
        them = json.loads(printed.splitlines()[-1])
        rows = [(end, zone, price) for end, prices in them["prices"].items() for zone, price in prices.items()]
        theirs = pl.DataFrame(rows, ["interval_end", "zone", "theirs"], orient="row").with_columns(interval_start=START)
        both = theirs.join(us.value, on=["interval_start", "zone"])
        # At negative prices nempy only approximates, so the median is compared.
        assert both.height == len(rows) and (both["price"] - both["theirs"]).abs().median() < 0.01
        seconds = us.seconds / us.value["interval_start"].n_unique()
        peer, ratio = f"nempy: {them['seconds'] * 1e3:,.0f} ms", f"{them['seconds'] / seconds:.0f} times faster"
        row(f"`five_regions.py`: an interval of {case} (data © AEMO)", f"{seconds * 1e3:.3g} ms", peer, ratio)


if __name__ == "__main__":
    main()
