"""Method `stack` with ten times the units or the intervals, part by part as `run` consumes it."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from fleet import write_fleet
from measure import Measurement, measure, row


def clearing(path: Path, step: str) -> Callable[[], int]:
    import meritbook
    from meritbook.engine import clear_in_parts

    scenario = meritbook.load_scenario(path, {"time.step": step})
    return lambda: sum(part["dispatch"].height for part in clear_in_parts(scenario) if "dispatch" in part)


def measured(units: int, step: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        return measure(clearing, write_fleet(Path(folder), units), step, repeats=3)


def main() -> None:
    base = measured(300, "1h")
    for label, larger in (("units", measured(3009, "1h")), ("intervals", measured(300, "6min"))):
        assert larger.value == 10 * base.value
        ratio = f"{larger.seconds / base.seconds:.1f} times the time"
        row(f"`scaling.py`: ten times the {label}", larger, f"The 300-unit year: {base}", ratio)


if __name__ == "__main__":
    main()
