"""Real ENTSO-E downloads against the figures that come with them."""

import polars as pl
import pytest

from meritbook.ingest.quality import check
from support.expected_series import assert_matches, read_reference
from support.reference import reference

OLD, NEW, XML, PY = "entsoe-csv-old/", "entsoe-csv-new/", "entsoe-xml/", "entsoe-py-parquet/"
BEFORE_PUMPING = "biomass lignite coal_gas gas hard_coal oil oil_shale peat geothermal pumped_hydro"
AFTER_PUMPING = (
    "hydro_run_of_river hydro_reservoir marine nuclear other other_renewable solar waste wind_offshore wind_onshore"
)


def generation(technologies, zone=""):
    return [f"generation_{technology}{zone}" for technology in technologies.split()]


# Our names, in the order of the file's rows in expected.csv.
FILES = {
    OLD + "Day-ahead Prices_201901010000-202001010000.csv": ("entsoe/prices", ["price_de_lu"]),
    OLD + "Day-ahead Prices_201801010000-201901010000.csv": (None, ["price"]),
    OLD + "Total Load - Day Ahead _ Actual_201901010000-202001010000.csv.gz": (
        "entsoe/load",
        ["forecast_load_de_lu", "load_de_lu"],
    ),
    OLD + "2019_DE_FR_Cross-Border Physical Flow_201901010000-202001010000.csv": (
        "entsoe/flows",
        ["flow_fr_to_de", "flow_de_to_fr"],
    ),
    OLD + "Actual Generation per Production Type_202201010000-202301010000.csv.gz": (
        "entsoe/generation",
        [*generation(BEFORE_PUMPING, "_pl"), "consumption_pumped_hydro_pl", *generation(AFTER_PUMPING, "_pl")],
    ),
    OLD + "Installed Capacity per Production Type_201701010000-202301010000.csv": (
        None,
        ["capacity_solar", "capacity_wind_onshore", "capacity_total"],
    ),
    NEW + "GUI_ENERGY_PRICES_202412312300-202512312300.csv.gz": ("entsoe/prices", ["price_fi"]),
    NEW + "IT-North_GUI_ENERGY_PRICES_202412312300-202512312300.csv": ("entsoe/prices", ["price_it_north"]),
    NEW + "GUI_TOTAL_LOAD_DAYAHEAD_202312312300-202412312300.csv": ("entsoe/load", ["load_se", "forecast_load_se"]),
    NEW + "AGGREGATED_GENERATION_PER_TYPE_GENERATION_202605092200-202605102200.csv": (
        "entsoe/generation",
        generation(f"{BEFORE_PUMPING.replace('biomass', 'biomass battery')} {AFTER_PUMPING}", "_de_lu"),
    ),
    XML + "DE_60M_15M_overlap.xml": ("entsoe/prices", ["price_de_lu", "auction_sequence_2_de_lu"]),
    XML + "DK-DK1_consumption.xml": ("entsoe/load", ["load_dk1"]),
    XML + "FI_production.xml": (
        "entsoe/generation",
        generation(
            "biomass gas hard_coal oil peat hydro_run_of_river nuclear other_renewable solar waste wind_onshore other",
            "_fi",
        ),
    ),
    PY + "DE_2019_generation_by_type.parquet": (
        None,
        [
            *generation("solar wind_onshore wind_offshore nuclear hydro_run_of_river hydro_reservoir pumped_hydro"),
            "consumption_pumped_hydro",
            *generation("biomass gas hard_coal lignite oil other"),
        ],
    ),
    PY + "DE_2019_net_position.parquet": (None, ["net_position"]),
    PY + "DE_2024_net_position.parquet": (None, ["net_position"]),
}
SPAIN = XML + "ES_day_ahead_price.xml"


def expected(file):
    return pl.read_csv(reference("europe", "expected.csv")).filter(file=file)


@pytest.mark.parametrize("file", FILES)
def test_every_series_matches(file):
    dataset, names = FILES[file]
    source = assert_matches(file, dict(zip(expected(file)["series"], names, strict=True)))
    assert source.record.dataset == (dataset or file)
    assert set(source.frame["name"]) == set(names)


def test_a_price_that_turns_quarter_hourly_stays_one_series():
    frame = read_reference(SPAIN).frame
    assert set(frame["name"]) == {"price_es"}
    for hours, row in zip((1, 0.25), expected(SPAIN).iter_rows(named=True), strict=True):
        part = frame.filter(hours=hours)
        first, last = (f"{part['interval_start'][i]:%Y-%m-%dT%H:%MZ}" for i in (0, -1))
        assert (first, last) == (row["first_start_utc"], row["last_start_utc"])
        assert (part.height, part["value"].null_count()) == (row["n_intervals"], row["n_missing"])
        assert part["value"].sum() == pytest.approx(row["sum"], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("file", [*FILES, SPAIN])
def test_every_file_passes_the_gate(file):
    assert [result.message for result in check(read_reference(file)) if result.stops] == []
