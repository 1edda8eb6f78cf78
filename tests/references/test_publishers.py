"""Real downloads of SMARD, Energy-Charts, OPSD and Elia against the figures that were taken from them independently."""

import polars as pl
import pytest

from meritbook.ingest.quality import check
from meritbook.schema.errors import InputError
from support.expected_series import assert_matches, read_reference

ENERGY = pl.col("value") * pl.col("hours")
YEAR = "202401010000_202501010000"
GERMAN_ZONES = {
    **{"Deutschland/Luxemburg": "de_lu", "Belgien": "be", "Dänemark 1": "dk1", "Dänemark 2": "dk2", "Frankreich": "fr"},
    **{"Niederlande": "nl", "Norwegen 2": "no2", "Österreich": "at", "Polen": "pl", "Schweden 4": "se4"},
    **{"Schweiz": "ch", "Tschechien": "cz", "DE/AT/LU": "de_at_lu", "Italien (Nord)": "it_north"},
    **{"Slowenien": "si", "Ungarn": "hu"},
}
ENGLISH_ZONES = {
    **{"Germany/Luxembourg": "de_lu", "Belgium": "be", "Denmark 1": "dk1", "Denmark 2": "dk2", "France": "fr"},
    **{"Netherlands": "nl", "Norway 2": "no2", "Austria": "at", "Poland": "pl", "Sweden 4": "se4"},
    **{"Switzerland": "ch", "Czech Republic": "cz", "Germany/Austria/Luxembourg": "de_at_lu"},
    **{"Northern Italy": "it_north", "Slovenia": "si", "Hungary": "hu"},
}
GERMAN_PRICES = {label: f"price_{zone}" for label, zone in GERMAN_ZONES.items()}
GERMAN_PRICES["∅ Anrainer DE/LU"] = "neighbour_average_de_lu"
TECHNOLOGIES = {
    **{"Biomasse": "biomass", "Wasserkraft": "hydro", "Wind Offshore": "wind_offshore", "Wind Onshore": "wind_onshore"},
    **{"Photovoltaik": "solar", "Sonstige Erneuerbare": "other_renewable", "Kernenergie": "nuclear"},
    **{"Braunkohle": "lignite", "Steinkohle": "hard_coal", "Erdgas": "gas", "Pumpspeicher": "pumped_hydro"},
    "Sonstige Konventionelle": "other",
}
CONSUMPTION = {
    "Netzlast": "load_de",
    "Netzlast inkl. Pumpspeicher": "load_with_pumping_de",
    "Pumpspeicher": "consumption_pumped_hydro_de",
    "Residuallast": "residual_load_de",
}
CHART = "energy-charts/energy-charts_Electricity_production_and_spot_prices_in_{}.csv"
CHART_SERIES = {"Nuclear": "generation_nuclear", "Non-Renewable": "non_renewable", "Renewable": "renewable"}
FUELS = {
    "Nuclear / Nuclear": "nuclear",
    "Fossil Oil / Other Fossil Fuels": "oil",
    "Hydro Pumped Storage / Water": "pumped_hydro",
    "Waste / Other": "waste",
    "Wind Offshore / Wind Offshore": "wind_offshore",
    "Wind Onshore / Wind Onshore": "wind_onshore",
    "Fossil Gas / Natural Gas": "gas",
    "Biomass / Biofuels": "biomass",
    "Solar / Solar": "solar",
    "Hydro Run-of-river and poundage / Water": "hydro_run_of_river",
    "Other / Other": "other",
    "Energy Storage / Energy Storage": "battery",
}
OPSD_WIND = {"generation_actual": "generation", "capacity": "capacity", "profile": "capacity_factor"}

FILES = {
    f"smard/Gro_handelspreise_{YEAR}_Stunde.csv.gz": {
        f"{label} [€/MWh] {'Berechnete Auflösungen' if 'Nord' in label else 'Originalauflösungen'}": name
        for label, name in GERMAN_PRICES.items()
    },
    "smard/Gro_handelspreise_202201010000_202201072359.csv": {f"{k}[€/MWh]": v for k, v in GERMAN_PRICES.items()},
    "smard/Day-ahead_prices_2018.csv": {f"{k}[€/MWh]": f"price_{v}" for k, v in ENGLISH_ZONES.items()},
    f"smard/Realisierte_Erzeugung_{YEAR}_Viertelstunde.csv.gz": {
        f"{k} [MWh] Originalauflösungen": f"generation_{v}_de" for k, v in TECHNOLOGIES.items()
    },
    f"smard/Realisierter_Stromverbrauch_{YEAR}_Viertelstunde.csv.gz": {
        f"{k} [MWh] Originalauflösungen": v for k, v in CONSUMPTION.items()
    },
    "smard/Installierte_Erzeugungsleistung_201501010000_202501010000_Jahr.csv": {
        f"{k} [MW] Originalauflösungen": f"capacity_{v}_de" for k, v in TECHNOLOGIES.items()
    },
    CHART.format("Germany_in_2019"): CHART_SERIES | {"Day Ahead Auction": "price"},
    CHART.format("Slovenia_in_2025"): {k: f"{v}_si" for k, v in CHART_SERIES.items()}
    | {"Day Ahead Auction (SI)": "price_si"},
    "energy-charts/elecpriceforecast_energycharts.json": {"price": "price"},
    "opsd/time_series_60min_singleindex_filtered.csv.gz": {
        **{f"DE_wind_{x}shore_{k}": f"{v}_wind_{x}shore_de" for x in ("on", "off") for k, v in OPSD_WIND.items()},
        "DE_wind_generation_actual": "total_wind_generation_actual_de",
        "DE_wind_capacity": "total_wind_capacity_de",
        "DE_wind_profile": "capacity_factor_wind_de",
    },
    "elia/generation_by_fuel_production.json": {
        f"{k} / generatedpower": f"generation_{v}_be" for k, v in FUELS.items()
    },
    "elia/SolarForecast_2024.zip": {
        "Belgium / measured": "generation_solar_be",
        "Belgium / monitoredcapacity": "capacity_solar_be",
    },
}


@pytest.mark.parametrize("file", FILES)
def test_every_series_matches(file):
    assert_matches(file, FILES[file], ENERGY if "Viertelstunde" in file else None)


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES)
def test_the_quality_gate_finds_no_error_and_no_false_fault(file):
    failed = [outcome for outcome in check(read_reference(file)) if not outcome.success]
    assert not [outcome.message for outcome in failed if outcome.stops]
    # The files do have gaps and missing values.
    assert {outcome.check_name for outcome in failed} <= {"no_gaps", "no_missing_values"}


def test_daily_fuel_prices_are_a_plain_file_without_an_electricity_price():
    names = {name: name for name in ("gas_price_eur_mwh_th", "co2_price_eur_t")}
    source = assert_matches("fuel-prices/commodity_prices_daily.csv", names, timezone="Europe/Berlin")
    assert (source.record.reader, set(source.frame["quantity"])) == ("wide", {"other"})


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("elia/ImbalanceNrvPrices_2022-04-03.csv", "row 2: .*mixes the separators ',' and ';'"),
        ("fuel-prices/eua-price.csv", "row 4: The row has 3 fields, but the header has 2.*decimal comma"),
    ],
)
def test_a_malformed_file_is_refused_with_the_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        read_reference(file, timezone="Europe/Berlin")
