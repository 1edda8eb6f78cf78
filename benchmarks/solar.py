"""61 localities × 25 orientations × a year, against one pvlib ModelChain run for each of the 1,525.

Every locality has the typical year that pvlib ships, at a latitude of its own. The peer is timed on a sample.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from measure import measure, row

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

LATITUDES = np.linspace(35.8, 36.4, 61)
SAMPLE = 25
"""All orientations of the first locality."""
MOST_RATIO = 1 / 3


def _typical_year() -> tuple[Any, float]:
    import pandas as pd
    import pvlib

    data, site = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV", coerce_year=1990)
    data.index -= pd.Timedelta(minutes=30)
    return data[["ghi", "dni", "dhi", "temp_air"]].astype(float), site["longitude"]


def ours() -> Callable[[], float]:
    from meritbook.ingest.solar.panels import System, Weather, assumed_mix, output_per_mw

    data, longitude = _typical_year()
    edges = data.index.as_unit("us").asi8[0] - 1_800_000_000 + 3_600_000_000 * np.arange(len(data) + 1)
    values = [data[name].to_numpy() for name in ("ghi", "dni", "temp_air")]
    system = System(-0.004, 0.1408, 0.96, 1.0)

    def work() -> float:
        yields = [output_per_mw(Weather(at, longitude, edges, *values), assumed_mix(at), system) for at in LATITUDES]
        return float(yields[0].sum())

    return work


def peer() -> Callable[[], float]:
    from meritbook.ingest.solar.panels import assumed_mix
    from support.pvlib_chain import model_chain

    (data, longitude), at = _typical_year(), LATITUDES[0]
    return lambda: sum(
        w * model_chain(data, at, longitude, tilt, azimuth).sum() for tilt, azimuth, w in assumed_mix(at)
    )


if __name__ == "__main__":
    own, sample = measure(ours), measure(peer)
    whole = sample.seconds * len(LATITUDES) * 25 / SAMPLE
    peer = f"ModelChain: {whole:,.0f} s, extrapolated from {SAMPLE} runs"
    ratio = f"{whole / own.seconds:.0f} times faster, with {own.value / sample.value:.1%} of its yield"
    row("`solar.py`: 61 localities × 25 orientations × a year", own, peer, ratio)
    if abs(own.value / sample.value - 1) > 0.005 or own.seconds > MOST_RATIO * whole:
        sys.exit("The yields differ by over 0.5 %, or the model takes over a third of the peer's time.")
