"""A sweep of a 300-unit year beside one `run`, each from start to finish in a new workspace: `sweep.py [RUNS]`."""

import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import psutil

from fleet import write_fleet
from measure import row

SOLAR_MW = range(0, 100_000, 10_000)


def timed(label: str, command: str, *arguments: str) -> tuple[float, float, list[str]]:
    """Elapsed and processor seconds, and the lines printed. Memory is that of all processes, by quarter of the time."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        line = [sys.executable, "-m", "meritbook", command, str(write_fleet(Path(folder))), "-w", folder, *arguments]
        before, start, samples = _processor_seconds(), time.perf_counter(), []
        process = psutil.Popen(line, stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                samples.append(sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, line)
        elapsed, used = time.perf_counter() - start, _processor_seconds() - before
        peaks: dict[int, int] = defaultdict(int)
        for number, sample in enumerate(samples):
            peaks[4 * number // len(samples)] = max(peaks[4 * number // len(samples)], sample)
        memory = ", ".join(f"{peak / 1e6:,.0f}" for peak in peaks.values())
        print(f"{label}: {elapsed:.1f} s, {used:.1f} s of processor time, peak MB by quarter {memory}", file=sys.stderr)
        output.seek(0)
        return elapsed, used, output.read().split()


def _processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main(runs: int) -> None:
    """No two combinations have the same inputs, so each is cleared."""
    gas = range(20, 20 + runs // len(SOLAR_MW))
    keys = {"fuels.gas.price": gas, "generators.solar.capacity_mw": SOLAR_MW}
    one = timed("One run", "run", "--no-report", *(f"--set={key}={values[0]}" for key, values in keys.items()))
    vary = (f"--vary={key}={','.join(map(str, values))}" for key, values in keys.items())
    many = timed(f"{runs} runs", "sweep", "--no-report", *vary)
    assert len(set(many[2])) == runs and many[2][0] == one[2][-1]
    ratio = f"{many[0] / one[0]:.1f} times as long, with {many[1] / one[1]:.1f} times the processor time"
    row(f"`sweep.py`: {runs} runs of the 300-unit year", f"{many[0]:.0f} s", f"One `run`: {one[0]:.1f} s", ratio)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
