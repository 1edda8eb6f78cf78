"""The table `actions` as users write it."""

import pytest

import meritbook
from meritbook.schema.errors import InputError

TIME = "time: {start: 2024-01-01T00:00, end: 2024-01-01T00:05, step: 5min, timezone: UTC}\n"
HEADER = "time,unit,mwh,price,so_flagged\n"


def loaded(folder, rows, table="actions.csv", overrides=None):
    (folder / table).parent.mkdir(exist_ok=True)
    (folder / table).write_text(HEADER + "".join(f"2024-01-01 00:00,{row}\n" for row in rows))
    (folder / "s.yml").write_text(f"{TIME}actions: {table.partition('/')[0]}\n")
    return meritbook.load_scenario(folder / "s.yml", overrides)


@pytest.mark.parametrize("table", ["actions.csv", "actions/day.csv"])
@pytest.mark.parametrize(("yes", "no"), [("true", "false"), ("Yes", "NO"), ("1", "0"), ("TRUE", ""), ("Y", "N")])
def test_flags_need_no_zone_and_no_id(tmp_path, table, yes, no):
    """The flagged offer is repriced to 80: (2 × 80 + 4 × 80 + 4 × 50) / 10, and 80 for the dearest MWh."""
    rows = [f"c,2,300,{yes}", f"a,4,50,{no}", f"b,4,80,{no}"]
    assert meritbook.clear(loaded(tmp_path, rows, table)).prices["price"].to_list() == [68]
    assert meritbook.clear(loaded(tmp_path, rows, table, {"imbalance.par_mwh": 1})).prices["price"].to_list() == [80]


@pytest.mark.parametrize("table", ["actions.csv", "actions/day.csv"])
def test_like_actions_need_an_id(tmp_path, table):
    with pytest.raises(InputError, match="give each its own action_id") as refusal:
        loaded(tmp_path, ["a,4,50,no", "a,4,50,"], table)
    assert [problem.row for problem in refusal.value.problems] == [3]
