from meritbook.reports.colours import technology_colours
from meritbook.schema.technologies import TECHNOLOGIES


def test_a_technology_keeps_its_colour_among_any_others():
    everything = technology_colours([*TECHNOLOGIES, "Rooftop PV", "mine"])
    assert len(set(everything.values())) == len(everything)
    assert all(technology_colours([name]) == {name: everything[name]} for name in TECHNOLOGIES)


def test_a_users_word_for_a_technology_takes_its_colour():
    assert technology_colours(["Solar PV"])["Solar PV"] == technology_colours(["solar"])["solar"]


def test_users_names_get_distinct_colours_in_any_order():
    names = ["solar", "Rooftop PV", "PV farm", *(f"plant type {number}" for number in range(20))]
    colours = technology_colours(names)
    assert len(set(colours.values())) == len(names)
    assert technology_colours(reversed(names)) == colours
