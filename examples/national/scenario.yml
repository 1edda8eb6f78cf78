# Synthetic: the country, its plants, weather and prices are made up. Edit freely and run again.
name: national
description: A made-up national system with over half its power from wind and sun, cleared hour by hour for a year.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv, fuel_prices.csv]
co2_price: co2_price

zones:
  - {name: Mainland, value_of_lost_load: 3000}

demands:
  - {name: load, zone: Mainland, profile: load_shape, annual_mwh: 195000000}

fuels:
  - {name: uranium, price: 2.5, co2_t_per_mwh: 0}
  - {name: wood, price: 30, co2_t_per_mwh: 0}
  - {name: lignite, price: 4, co2_t_per_mwh: 0.4}
  - {name: coal, price: coal_price, co2_t_per_mwh: 0.34}
  - {name: gas, price: gas_price, co2_t_per_mwh: 0.2}
  - {name: oil, price: 55, co2_t_per_mwh: 0.27}

generators: generators.csv

consumers:
  - {name: electrolysers, zone: Mainland, technology: power_to_gas, capacity_mw: 2000, willingness_to_pay: 55}
  - {name: electric_boilers, zone: Mainland, technology: power_to_heat, capacity_mw: 1500, willingness_to_pay: 28}
  - {name: exports, zone: Mainland, technology: export, capacity_mw: 3000, willingness_to_pay: 70}
