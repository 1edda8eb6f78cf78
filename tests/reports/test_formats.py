import pytest

from meritbook.reports.formats import Money, parts, scale_for


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (12_400_000, "MWh", ("12.40", "TWh")),
        (0.25, "MWh", ("0.25", "MWh")),
        (3000.0, "AUD/MWh", ("3,000", "AUD/MWh")),
        (5 / 60, "h", ("5", "min")),
        (8760, "h", ("8,760", "h")),
        (-3.456, "AUD/MWh", ("−3.46", "AUD/MWh")),
        (-1e-9, "AUD/MWh", ("0.00", "AUD/MWh")),
        (0.4567, "share", ("45.7", "%")),
        (2.5e9, Money("JPY"), ("2,500", "million JPY")),
        (5e4, Money("t"), ("50.00", "thousand t")),
        (None, "MW", ("–", "")),
    ],
)
def test_a_figure_reads_in_a_multiple_that_suits_it(value, unit, expected):
    assert parts(value, unit) == expected


def test_a_little_is_not_shown_as_nothing():
    scale = scale_for("MWh", [5e7, 3, 0])
    assert (scale.unit, *map(scale.text, [5e7, 3, 0, None])) == ("GWh", "50,000", "<1", "0", "–")
