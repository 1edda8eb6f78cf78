import pytest

from support.saved_files import read, refusal, stamped, starts

AUTUMN = [f"2024-10-27 {clock}" for clock in ("01:30", "02:00", "02:30", "02:00", "02:30", "03:00")]


@pytest.mark.parametrize("order", [1, -1])
def test_row_order_tells_the_autumn_hours_apart(order):
    source = read(stamped(AUTUMN[::order]))
    assert source.frame["value"].to_list() == list(range(6))[::order]
    assert [start[11:] for start in starts(source)] == ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"]


def test_shuffled_rows_cannot():
    assert "occurs twice" in refusal(stamped([AUTUMN[i] for i in (5, 1, 2, 0, 4, 3, 5, 0)]))


def test_the_spring_hour_may_only_be_a_placeholder():
    text = "time,x\n2024-03-31 01:00,1\n2024-03-31 02:00,{}\n2024-03-31 03:00,3\n"
    assert starts(read(text.format(""))) == ["2024-03-31 00:00", "2024-03-31 01:00"]
    assert "row 3: '2024-03-31 02:00' does not exist" in refusal(text.format(2))


def test_the_zone_comes_from_option_header_or_scenario():
    times = ["2024-01-01 12:00", "2024-01-01 13:00"]
    assert "--timezone" in refusal(stamped(times), axis=None)
    assert read(stamped(times)).record.context == {"timezone": "Europe/Berlin"}
    assert starts(read(stamped(times), timezone="UTC+10"))[0] == "2024-01-01 02:00"
    in_header = read(stamped(times, "Time (UTC),x"))
    assert (starts(in_header), in_header.record.context) == (times, {})


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        ([f"2024-01-01 {c}" for c in ("00:00", "01:00", "02:00", "02:15", "02:30")], [1, 1, 0.25, 0.25, 0.25]),
        ([f"2024-01-01 {c}" for c in ("00:00", "00:15", "00:30", "01:30", "01:45")], [0.25] * 5),
        ([f"2024-01-01 {h:02}:00" for h in (0, 1, 2, 4, 6, 8, 9, 9)], [1] * 8),
        (["2024-03-30", "2024-03-31", "2024-04-01"], [24, 23, 24]),
        (["2024-10-25T22:00Z", "2024-10-26T22:00Z"], [24, 25]),
        (["2024-01-04", "2024-01-05", "2024-01-08"], [24, 24, 24]),
        (["2024-01-01", "2024-01-08", "2024-01-22"], [168] * 3),
        (["2024-01", "2024-02", "2024-03"], [31 * 24, 29 * 24, 31 * 24 - 1]),
        (["2024-01-31T23:00Z", "2024-02-29T23:00Z"], [29 * 24, 31 * 24 - 1]),
        (["2023", "2024"], [8760, 8784]),
    ],
)
def test_interval_lengths(times, hours):
    assert read(stamped(times)).frame["hours"].to_list() == hours


def test_a_stated_step_counts():
    assert read(stamped(["2024-01-01", "2024-01-02"]), step="1h").frame["hours"].to_list() == [1, 1]


def test_month_ends_do_not_pass_for_starts():
    assert "month's end" in refusal(stamped(["2024-01-31", "2024-02-29", "2024-03-31"]))
