"""A made-up instance that can be solved on paper, and the library's own."""

import gzip
import json

import polars as pl
import pytest

import meritbook
from meritbook.importing import import_files
from meritbook.schema.errors import InputError
from support.reference import reference


def thermal(points, **more):
    low, high = points[0][0], points[-1][0]
    return {
        "must_run": 0,
        "power_output_minimum": low,
        "power_output_maximum": high,
        **dict.fromkeys(("ramp_up_limit", "ramp_down_limit", "ramp_startup_limit", "ramp_shutdown_limit"), high),
        **{"time_up_minimum": 1, "time_down_minimum": 1, "time_down_t0": 1, "time_up_t0": 0},
        **{"power_output_t0": 0, "unit_on_t0": 0, "startup": [{"lag": 1, "cost": 0}]},
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in points],
    } | more


def instance(base=((50, 400), (80, 700), (100, 1100)), **more):
    starts = [{"lag": 1, "cost": 10}, {"lag": 3, "cost": 70}]
    return {
        "time_periods": 3,
        "demand": [60, 100, 100],
        "reserves": [0, 0, 15],
        "thermal_generators": {
            "base": thermal(base, must_run=1, unit_on_t0=1, time_up_t0=5, time_down_t0=0, power_output_t0=50),
            "peak": thermal([(10, 500), (40, 2000)], startup=starts),
        },
        "renewable_generators": {"wind": {"power_output_minimum": [5, 0, 0], "power_output_maximum": [30, 10, 0]}},
    } | more


def imported(folder, content, name="tiny.json"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return import_files("pglib", [folder / name], folder / "out")


def cleared(path):
    return meritbook.clear(meritbook.load_scenario(path))


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_tiny_instance_costs_what_it_does_on_paper(tmp_path, packed):
    result = cleared(imported(tmp_path, packed(json.dumps(instance()).encode())))
    # Base makes 50, 90 and 90 MW. The reserve starts the peaker at its minimum in the last hour, cold after 3 h off.
    assert result.objective == pytest.approx(400 + 900 + 900 + 500 + 70)
    assert result.dispatch.filter(unit="wind").sort("interval_start")["mw"].to_list() == pytest.approx([10, 10, 0])


def test_a_concave_curve_costs_its_hull_and_that_is_said(tmp_path):
    path = imported(tmp_path, instance(base=[(50, 400), (80, 1000), (100, 1100)]))
    assert "made convex" in path.read_text()
    assert cleared(path).objective == pytest.approx(400 + 2 * (400 + 40 * 14) + 500 + 70)


def test_a_unit_with_one_output_and_no_renewables(tmp_path):
    units = {"flat": thermal([(60, 90)])}
    content = instance(thermal_generators=units, renewable_generators={}, demand=[60, 0, 60], reserves=[0] * 3)
    assert cleared(imported(tmp_path, content)).objective == pytest.approx(180)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"time,mw\n", "not JSON"),
        (b"[]", "no thermal_generators"),
        (b'{"demand": 1, "demand": 2}', "'demand' stands twice"),
        (gzip.compress(b"{}")[:-6], "cut short"),
        (instance(demand=[1, 2]), "demand has 2 values, but time_periods is 3"),
        (instance(demand=[1, "much", 2]), 'demand.1 is "much"'),
        (instance(thermal_generators={"\ud800": thermal([(5, 1)])}), "half a character"),
        (instance(storage={}), "storage is no field"),
        (instance(thermal_generators={"a": {"must_run": 0}}), "a.startup is missing"),
        (instance(thermal_generators={"a": thermal([(9, 1), (5, 2)])}), "a has a minimum of 9 MW above"),
        (instance(thermal_generators={"a": thermal([(5, 1)], power_output_maximum=9)}), "not its range of 5 to 9"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named_and_nothing_is_written(tmp_path, content, message):
    with pytest.raises(InputError, match=f"(?s)tiny.json.*{message}"):
        imported(tmp_path, content)
    assert not (tmp_path / "out").exists()


def test_california_imports_and_loads(tmp_path):
    path = import_files("pglib", [reference("uc", "ca", "2014-09-01_reserves_0.json.gz")], tmp_path)
    scenario = meritbook.load_scenario(path)
    assert (scenario.tables["generators"].height, len(scenario.axis)) == (610, 48)


@pytest.mark.slow
@pytest.mark.parametrize("day", ["2020-07-06", "2020-04-03", "2020-01-27"])
def test_rts_gmlc_costs_what_the_librarys_own_model_finds(tmp_path, day):
    expected = pl.read_csv(reference("uc", "expected.csv")).filter(instance=f"rts_gmlc/{day}.json").row(0, named=True)
    result = cleared(import_files("pglib", [reference("uc", "rts_gmlc", f"{day}.json.gz")], tmp_path))
    assert expected["best_bound"] <= result.objective <= expected["best_objective"] * 1.005
    assert result.commitment_searches["bound"].item() <= expected["best_objective"]
