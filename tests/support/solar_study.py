"""The Melbourne Energy Institute's study of distributed solar, on stand-in weather.

The paper's 61 localities, their weather and their weights are not published. Six sites stand in for them.
"""

import shutil

import yaml

from support.reference import reference

CAPACITIES_MW = list(range(0, 10_001, 1000))
DISTRIBUTIONS = ["even_by_locality", "real_population", "actual_capacity", "regional_skew"]

SITES = {
    # Zone, class, the millions of people it stands for, file, and the minutes that centre the file on solar noon.
    "Sydney": ("NSW1", "major_cities", 6.0, "AUS_NSW_Sydney.Intl.AP.947670_TMYx.2009-2023.epw.gz", -30),
    "Melbourne": ("VIC1", "major_cities", 5.5, "AUS_VIC_Melbourne-Essendon.Fields.958660_TMYx.2011-2025.epw.gz", -30),
    "Canberra": ("NSW1", "inner_regional", 2.0, "Canberra_1983_TMY.motab.gz", 0),
    "Gladstone": ("QLD1", "inner_regional", 4.0, "Gladstone_QLD_2014.motab.gz", 25),
    "Mildura": ("SA1", "outer_regional", 1.5, "Mildura_Real2010_Created20130430.motab.gz", -55),
    "Burnie": ("TAS1", "outer_regional", 0.5, "Burnie_TAS_2015.motab.gz", 25),
}
CANBERRA = {"latitude": -35.31, "longitude": 149.2, "timezone": "UTC+10"}
"""Its file states neither position nor time zone."""

POPULATION = {
    "major_cities": 0.708,
    "inner_regional": 0.202,
    "outer_regional": 0.08,
    "remote": 0.007,
    "very_remote": 0.003,
}
MAJOR_CITIES_CAPACITY = 0.611
SKEWED = {"major_cities": 0.4, "inner_regional": 0.33, "outer_regional": 0.2, "remote": 0.045, "very_remote": 0.025}


def remoteness_classes():
    rest = (1 - MAJOR_CITIES_CAPACITY) / (1 - POPULATION["major_cities"])
    return [
        {
            "name": name,
            "population_share": share,
            "capacity_share": MAJOR_CITIES_CAPACITY if name == "major_cities" else round(share * rest, 4),
            "skewed_share": SKEWED[name],
            "assumption": "The paper's text gives the population shares and the major cities' 61.1 % of capacity. "
            "The other capacity is shared by population, and the skewed shares are assumed.",
        }
        for name, share in POPULATION.items()
    ]


def add_solar_study(scenario, capacities_mw=CAPACITIES_MW):
    """Adds the fleet `rooftop` and its sweep to an imported AEMO scenario, with the weather in a folder beside it."""
    document, weather = yaml.safe_load(scenario.read_text(encoding="utf-8")), scenario.parent / "weather"
    weather.mkdir(exist_ok=True)
    localities, stations = [], []
    for name, (zone, remoteness, millions, file, shift) in SITES.items():
        shutil.copyfile(reference("nem", "weather", file), weather / file)
        stand_in = "A stand-in for the paper's localities. Its zone, class and population are assumed."
        place = {"name": name, "zone": zone, "population": round(millions * 1e6), "remoteness": remoteness}
        localities.append(place | {"assumption": stand_in})
        station = {"name": name, "file": f"weather/{file}", "clock_shift_minutes": shift}
        stations.append(station | (CANBERRA if name == "Canberra" else {}))
    fleet = {"name": "rooftop", "capacity_mw": 0, "distribution": DISTRIBUTIONS[0], "weather_year": "typical"}
    document |= {
        "distributed_solar": [
            fleet | {"assumption": "Stand-in weather from six sites, not that of the market's dates."}
        ],
        "localities": localities,
        "weather_stations": stations,
        "remoteness_classes": remoteness_classes(),
        "sweep": {
            "distributed_solar.rooftop.capacity_mw": list(capacities_mw),
            "distributed_solar.rooftop.distribution": DISTRIBUTIONS,
        },
    }
    scenario.write_text(yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=120), encoding="utf-8")
    return scenario
