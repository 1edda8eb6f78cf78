"""Made-up values in the layouts of Renewables.ninja, Ember, Nord Pool and netztransparenz."""

import pytest

from support.saved_files import read, refusal, starts

EMBER_HOURS = "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)\n"
EMBER_DATES = "Country,ISO3 Code,Date,Price (EUR/MWhe)\n"
ELSPOT = [["Elspot Prices in NOK/MWh"], ["Data was last updated 02-11-2019"], ["", "Hours", "SYS", "Oslo"]]
ELSPOT += [["01-11-2019", "00\u00a0-\u00a001", "300,5", "310"], ["01-11-2019", "01\u00a0-\u00a002", "", "1 311,5"]]


def values(source):
    return {name: rows["value"].to_list() for (name,), rows in source.frame.group_by("name")}


def site(lat=50, tilt=35, year=2019):
    return read(
        "# Renewables.ninja Solar photovoltaic power (PV) (Point API) - Version: 1.1\n"
        "# Units: time in UTC, electricity in kW, temperature in deg C\n"
        f'# {{"params": {{"lat": "{lat}", "lon": "-3", "date_from": "{year}", "capacity": "4", "tilt": "{tilt}"}}}}\n'
        f"time,electricity,temperature\n{year}-06-01 11:00,1,20\n{year}-06-01 12:00,,21\n"
    )


def test_ninja_site_gives_power_and_capacity_factor():
    source = site()
    assert values(source) == {
        "generation_solar_site": [0.001, None],
        "capacity_factor_solar_site": [0.25, None],
        "temperature": [20, 21],
    }
    assert starts(source)[0] == "2019-06-01 11:00"


def test_only_another_year_of_the_same_plant_shares_a_dataset():
    first, later, *others = (s.record.dataset for s in (site(), site(year=2020), site(lat=50.0001), site(tilt=10)))
    assert first == later
    assert len({first, *others}) == 3


def test_ninja_country():
    def country(fleet):
        title = f"Renewables.ninja Wind (hourly data, 1980-2019) - ninja_wind_country_DK_{fleet}-merra-2 - Version: 1.1"
        return read(f'"{title}"\ntime,national,offshore\n2019-01-01 00:00,0.5,0.7\n2019-01-01 01:00,0.4,0.6\n')

    current = country("current")
    assert values(current) == {"capacity_factor_wind_dk": [0.5, 0.4], "capacity_factor_wind_offshore_dk": [0.7, 0.6]}
    assert current.record.dataset != country("near-termfuture").record.dataset


def test_ember_days_follow_each_country_s_calendar():
    source = read(EMBER_DATES + "Finland,FIN,2024-03-31,40\nPortugal,PRT,2024-03-31,\n")
    assert source.record.dataset == "ember/daily_prices"
    assert starts(source) == ["2024-03-30 22:00", "2024-03-31 00:00"]
    assert source.frame.select("hours", "value").rows() == [(23, 40), (23, None)]


def test_ember_hours_go_by_utc_and_an_average_is_no_zone_s_price():
    rows = "".join(f"Sweden,SWE,2024-10-27 0{hour}:00:00,2024-10-27 02:00:00,{hour}\n" for hour in (0, 1))
    source = read(EMBER_HOURS + rows)
    assert (source.record.dataset, starts(source)) == ("ember/hourly_prices", ["2024-10-27 00:00", "2024-10-27 01:00"])
    assert set(source.frame["quantity"]) == {"other"}


def web_table():
    return "<html><table>" + "".join(f"<tr>\n<td>{'</td> <td>'.join(row)}</td></tr>" for row in ELSPOT) + "</table>"


@pytest.mark.parametrize("content", ["\n".join(map(";".join, ELSPOT)), web_table()])
def test_elspot_is_day_first_and_keeps_currencies_apart(content):
    source = read(content)
    assert values(source) == {"price_nok_no1": [310, 1311.5], "system_price_nok": [300.5, None]}
    assert (starts(source)[0], source.frame["unit"][0]) == ("2019-10-31 23:00", "NOK/MWh")


def test_truncated_web_table_is_refused():
    assert "truncated" in refusal(web_table()[:-22])


def test_data_portal_through_the_repeated_hour():
    rows = "".join(f"27.10.2024 0{h}:00:00;27.10.2024 0{h + 1}:00:00;{i}.5;9\n" for i, h in enumerate((1, 2, 2, 3)))
    source = read("Delivery Start (CET);Delivery End (CET);GER Price (EUR);GER Volume (MW)\n" + rows)
    assert values(source) == {"price_de_lu": [0.5, 1.5, 2.5, 3.5], "ger_volume_mw": [9] * 4}
    assert starts(source)[:4] == ["2024-10-26 23:00", "2024-10-27 00:00", "2024-10-27 01:00", "2024-10-27 02:00"]


def test_market_values_by_month_and_by_year():
    months = read("Monat;MW-EPEX in ct/kWh;MW Solar in ct/kWh;Negative Stunden (6H)\n3/2025;9,123;;Ja\n")
    assert values(months) == {
        "market_value_base_de": [91.23],
        "market_value_solar_de": [None],
        "negative_stunden_6h_de": [1],
    }
    assert months.frame["hours"][0] == 31 * 24 - 1
    years = read("Alle Werte in ct/kWh;2023;2024\nJW;9,5;8\nJW Wind auf See;8,001;7\n")
    assert years.record.dataset == "netztransparenz/yearly_market_values"
    assert years.frame.filter(technology="wind_offshore").select("hours", "value", "source_row").rows() == [
        (8760, 80.01, 3),
        (8784, 70, 3),
    ]


def test_own_hourly_prices_in_cents_are_no_market_values():
    header = "date,solar_ct_kwh,wind_onshore_ct_kwh,wind_offshore_ct_kwh\n"
    assert read(header + "2024-01-01 00:00,1,2,3\n2024-01-01 01:00,1,2,3\n").record.reader == "wide"
