import pytest

from meritbook import InputError, load_scenario
from meritbook.schema.errors import suggestion
from support.scenarios import load, moment, plant, write_scenario

SOUND = {"demands": [load(5)], "generators": [plant("gas", 10, 30)], "fuels": [{"name": "coal", "price": 9}]}
TIME = "time: {start: 2024-01-01, end: 2024-01-02}\n"


def problems(path, overrides=None):
    with pytest.raises(InputError) as caught:
        load_scenario(path, overrides)
    return [str(problem).replace(f"{path.parent.as_posix()}/", "") for problem in caught.value.problems]


def test_all_mistakes_are_reported_at_once_with_file_row_value_and_remedy(tmp_path):
    (tmp_path / "s.csv").write_text("time,load_mw\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,\n2024-01-01T02:00Z,3\n")
    (tmp_path / "plants.csv").write_text("name,zone,capacity_mw,marginal_cost\na,NO,-5,1\nb,N0,5,1\na,NO,5,1\n")
    (tmp_path / "s.yml").write_text(
        "time: {start: 2024-01-01, end: 2024-01-01T03:00}\n"
        "curency: NOK\n"
        "series: [s.csv]\n"
        "zones: [{name: NO}]\n"
        "generators: plants.csv\n"
        "demands:\n"
        "  - {name: homes, mw: load_mw}\n"
        "  - {name: b, mw: laod_mw, zoen: NO}\n"
    )
    assert sorted(problems(tmp_path / "s.yml")) == [
        "plants.csv, row 2: generators.a has capacity_mw -5. It must be at least 0.",
        "plants.csv, row 3: generators.b has zone 'N0', which is not in zones. Use one of: NO.",
        "plants.csv, row 4: generators.a repeats name 'a'. Keep one such row.",
        "s.csv, row 3: 'load_mw' has no value from 2024-01-01 01:00+00:00 to 2024-01-01 02:00+00:00 (1 h in all). "
        "Complete the file or change the period. Or state how to fill it: fill_gaps: {load_mw: linear} "
        "(or previous, or zero).",
        "s.yml, row 2: The key 'curency' is unknown. Did you mean 'currency'?",
        "s.yml, row 8: demands.b has the name of a row of generators. Names are unique across all units and links.",
        "s.yml, row 8: demands.b has the unknown key 'zoen'. Did you mean 'zone'?",
        "s.yml, row 8: demands.b.mw names the series 'laod_mw', which is not in any file. Did you mean 'load_mw'?",
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"generators": [plant("a", 1)]}, "has no cost or offer"),
        ({"generators": [plant("a", 1, fuel="coal")]}, "has a fuel but no efficiency"),
        (
            {"generators": [plant("a", 1, fuel="coal", efficiency=45)]},
            "efficiency 45. It must be above 0 and at most 1",
        ),
        ({"generators": [plant("a", 1, 5, fuel="coal", efficiency=0.4)]}, "marginal_cost as well as a priced fuel"),
        ({"generators": [plant("a", 1, 5, kind="must_run", offer_price=3)]}, "cannot have an offer_price"),
        ({"generators": [plant("a", 1, 5, kind="volatil")]}, "Did you mean 'volatile'"),
        ({"generators": [plant("a", "1,5", 5)]}, "capacity_mw '1,5'. Give a number with a decimal point"),
        ({"generators": [plant("a", "inf", 5)]}, "a finite number"),
        ({"generators": {"a": {"capacity_mw": 1}}}, "generators is a mapping"),
        ({"generators": "absent.csv"}, "absent.csv: There is no such file"),
        ({"demands": [{"name": "d", "profile": 1}]}, "neither mw nor annual_mwh"),
        ({"consumers": [{"name": "c", "capacity_mw": 1}]}, "has no bid"),
        ({"offers": [{"time": moment(1, 30), "unit": "gas", "price": 1, "mw": 1}]}, "at which no interval starts"),
        ({"time": {"start": "2024-01-01", "end": "2024-01-02", "timezone": "Europe/Berln"}}, "'Europe/Berlin'"),
        ({"time": {"start": "2024-10-27T02:00", "end": "2024-11-01", "timezone": "Europe/Berlin"}}, "occurs twice"),
        ({"time": {"start": "2024-01-01", "end": "2024-01-01T00:20", "step": "15min"}}, "whole number of steps"),
        ({"time": {"start": "1900-01-01", "end": "2100-01-01", "step": "1min"}}, "more than 5,000,000 intervals"),
        ({"time": None}, "The key 'time' is missing"),
        ({"price_rule": "lowest"}, "'marginal' or 'highest_of'"),
        ({"fill_gaps": {"nothing": "zero"}}, "fill_gaps names the series 'nothing'"),
    ],
)
def test_one_mistake_gets_one_message(tmp_path, keys, message):
    (found,) = problems(write_scenario(tmp_path, **SOUND | keys))
    assert message in found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: [1", "not valid YAML"),
        ("just words", "This is not a scenario"),
        (TIME + "name: a\nname: b", "row 3: The key 'name' is given twice"),
        (TIME, "It has no units"),
        ("a: " + "[" * 50 + "]" * 50, "nests deeper than 20"),
        ("a: &a [*a]", "nests deeper than 20"),
        ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(9)), "2,000,000 values"),
    ],
    ids=range(7),
)
def test_bad_yaml(tmp_path, text, message):
    (tmp_path / "s.yml").write_text(text)
    assert message in problems(tmp_path / "s.yml")[0]


def test_overrides_name_rows_and_can_swap_numbers_for_series(tmp_path):
    generators = [plant("block.1", 10, "cost"), plant("b", 10, 30)]
    path = write_scenario(tmp_path, 2, curves={"cost": [1, 2]}, demands=[load(5)], generators=generators)
    overrides = {"generators.block.1.marginal_cost": 7, "generators.b.marginal_cost": "cost", "co2_price": 80}
    scenario = load_scenario(path, overrides | {"generators.b.availability": 1, "generators.*.availability": 0.5})
    assert scenario.values("generators", "marginal_cost").tolist() == [[1, 7], [2, 7]]
    assert scenario.values("generators", "availability").tolist() == [[1, 0.5]]
    assert (scenario.settings.co2_price, scenario.parameters["co2_price"]) == (80, "80")
    assert len(load_scenario(path, {"time.end": moment(1)}).axis) == 1


def test_wrong_overrides(tmp_path):
    overrides = {"fuels.cole.price": 1, "fuels.coal.prize": 1, "generators.gas.capacity_mw": "1,5", "co2_prize": 1}
    assert sorted(problems(write_scenario(tmp_path, **SOUND), overrides)) == [
        "--set: The key 'co2_prize' is unknown. Did you mean 'co2_price'?",
        "--set: fuels.coal.prize: there is no field 'prize'. Did you mean 'price'?",
        "--set: fuels.cole.price: fuels has no row 'cole'. Did you mean 'coal'?",
        "--set: generators.gas.capacity_mw is '1,5'. Give a number with a decimal point.",
    ]


def test_a_table_file_and_rows_in_any_order_are_the_same_scenario(tmp_path):
    (tmp_path / "g.csv").write_text("Name;Capacity MW;Marginal cost\nb;2,5;30\na;1;10\n")
    listed = load_scenario(
        write_scenario(tmp_path, demands=[load(1)], generators=[plant("a", 1, 10), plant("b", 2.5, 30)])
    )
    assert load_scenario(write_scenario(tmp_path, demands=[load(1)], generators="g.csv")).digest == listed.digest
    assert load_scenario(tmp_path / "scenario.yml", {"generators.a.capacity_mw": 2}).digest != listed.digest


def test_a_name_without_its_unit_is_preferred_to_a_similar_one():
    assert suggestion("price", ["gas_price", "price_eur_mwh"]) == "Did you mean 'price_eur_mwh'?"
