import numpy as np
import polars as pl
import pytest

from meritbook.reports.blocks import Timeline
from meritbook.reports.charts import timeline
from meritbook.reports.charts.duration_curve import thin
from meritbook.reports.charts.theme import price_scale
from meritbook.reports.run import Run
from meritbook.reports.sections import prices


def test_a_thinned_duration_curve_keeps_its_ends_and_its_length():
    values = np.concatenate([[15000.0], np.linspace(90, 10, 8998), [-1000.0]])
    steps = thin(pl.DataFrame({"price": values, "hours": 1 / 12, "cumulative_hours": np.arange(1, 9001) / 12}))
    assert steps.height < 400
    assert (steps["price"][0], steps["price"][-1]) == (15000, -1000)
    assert steps["end"][0] == pytest.approx(1 / 12)
    assert steps["start"].to_list() == pytest.approx([0, *steps["end"][:-1]])
    assert steps["end"][-1] == 750


def test_only_spikes_compress_the_price_axis():
    usual = [40.0, 60.0] * 50
    assert price_scale(pl.Series([*usual, 200.0])) == price_scale(pl.Series([0.0] * 100)) == {}
    assert price_scale(pl.Series([*usual, 3000.0]))["scale"]["type"] == "symlog"


def test_prices_grouped_to_fit_the_page_keep_their_extremes_and_their_mean(demo, monkeypatch):
    monkeypatch.setattr(timeline, "VALUE_BUDGET", 3000)
    run_id, base, low, high = demo.sql(
        "select run_id, base_price, min_price, max_price from price_statistics join runs using (run_id) "
        "where scenario = 'national' and period = 'run'"
    ).row(0)
    with demo.connect() as connection:
        (blocks,) = next(prices.section(Run.read(connection, run_id))).zones.values()
    data = next(block for block in blocks if isinstance(block, Timeline)).series
    (cents,) = data["series"]
    assert len(cents["mean"]) <= 500
    assert (min(cents["low"]), max(cents["high"])) == pytest.approx((100 * low, 100 * high), abs=0.5)
    seconds = np.repeat(*zip(*data["lengths"], strict=True))
    assert np.average(cents["mean"], weights=seconds) == pytest.approx(100 * base, abs=0.5)
