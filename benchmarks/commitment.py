"""Method `commitment` against Egret with HiGHS: three RTS-GMLC days to a gap of 1 %, model building included.

Both use one thread, and are timed in processor seconds. Ours includes the pricing runs, which Egret does not make.
Egret runs in the environment whose Python is $EGRET_PYTHON. $EGRET_LIMIT_S is its time for each day.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import measure, reference, row

ROOT = Path(__file__).resolve().parents[1]
DAYS = ("2020-07-06", "2020-04-03", "2020-01-27")
GAP = 0.01
LIMIT_S = float(os.environ.get("EGRET_LIMIT_S", "150"))


def ours(instance: Path) -> Callable[[], dict[str, float]]:
    import meritbook
    from meritbook.importing import import_files

    with tempfile.TemporaryDirectory() as folder:
        path = import_files("pglib", [instance], folder)
        scenario = meritbook.load_scenario(path, {"solver.gap": GAP, "solver.time_limit_s": None})

    def work() -> dict[str, float]:
        began = time.process_time()
        search = meritbook.clear(scenario).tables["commitment_searches"].row(0, named=True)
        return {"cost": search["cost"], "bound": search["bound"], "seconds": time.process_time() - began}

    return work


def theirs(instance: Path) -> dict[str, float]:
    python = os.environ.get("EGRET_PYTHON", ROOT / ".venv-egret" / "bin" / "python")
    command = [python, ROOT / "benchmarks" / "egret_side.py", instance, GAP, LIMIT_S]
    printed = subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout
    found = json.loads(printed.splitlines()[-1])
    return found | {"seconds": LIMIT_S} if found["stopped"] else found


def show(day: str, name: str, found: dict[str, float]) -> dict[str, float]:
    figures = f"cost {found['cost']:,.0f}, bound {found['bound']:,.0f}{' (time-out)' if found.get('stopped') else ''}"
    print(f"commitment, {day}: {name} {found['seconds']:.3g} s, {figures}", file=sys.stderr)
    return found


def main() -> None:
    instances = {day: reference("uc", "rts_gmlc", f"{day}.json.gz") for day in DAYS}
    egret = [show(day, "Egret", theirs(path)) for day, path in instances.items()]
    own = [show(day, "meritbook", measure(ours, path).value) for day, path in instances.items()]
    for us, them in zip(own, egret, strict=True):
        assert us["cost"] - us["bound"] <= GAP * us["cost"]
        # If both solve the same problem, neither finds a schedule below the other's bound.
        assert us["cost"] >= them["bound"] and them["cost"] >= us["bound"]
    us_s, them_s = (sum(found["seconds"] for found in side) for side in (own, egret))
    label = "`commitment.py`: three RTS-GMLC days to a gap of 1 %, processor time"
    row(label, f"{us_s:.3g} s", f"Egret: {them_s:.3g} s", f"{us_s / them_s:.0%} of its time")


if __name__ == "__main__":
    main()
