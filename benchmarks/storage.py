"""Method `optimal` against PyPSA on the commonest real model: 300 units and three storages for 8,760 hours."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from fleet import write_fleet
from measure import measure, row
from stack import peer

STORAGES = [
    {"name": "batteries", "discharge_mw": 3000, "energy_mwh": 6000, "charge_efficiency": 0.9},
    {"name": "pumped_daily", "discharge_mw": 5000, "energy_mwh": 35_000, "charge_efficiency": 0.78},
    {"name": "pumped_weekly", "discharge_mw": 2000, "energy_mwh": 120_000, "charge_efficiency": 0.74},
]


def ours(path: Path) -> Callable[[], float | None]:
    import meritbook

    scenario = meritbook.load_scenario(path)
    return lambda: meritbook.clear(scenario).objective


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = write_fleet(Path(folder), storages=STORAGES)
        us, them = measure(ours, path), measure(peer, path, False, STORAGES)
    np.testing.assert_allclose(us.value, them.value[1], rtol=1e-7)
    label = "`storage.py`: the same with three storages, solved and explained"
    row(label, us, f"PyPSA: {them}", f"{them.seconds / us.seconds:.1f} times faster")


if __name__ == "__main__":
    main()
