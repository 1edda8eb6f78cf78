# Synthetic: the market, its towns and their weather are made up. Run it with `meritbook sweep scenario.yml`.
name: merit-order-effect
description: What more rooftop solar does to prices in a made-up market, in its cloudy city or its sunnier towns.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv, weather.csv]
co2_price: 70

sweep:
  distributed_solar.rooftop.capacity_mw: [0, 1500, 3000, 6000]
  distributed_solar.rooftop.distribution: [real_population, regional_skew]

distributed_solar:
  - {name: rooftop, capacity_mw: 3000, distribution: real_population}

localities:
  - {name: capital, population: 4000000, remoteness: city}
  - {name: market_town, population: 300000, remoteness: regional}
  - {name: outpost, population: 20000, remoteness: remote}

weather_stations:
  - {name: capital, ghi: capital_ghi, temperature: capital_temperature, latitude: 50, longitude: 8}
  - {name: market_town, ghi: market_town_ghi, temperature: market_town_temperature, latitude: 47, longitude: 11}
  - {name: outpost, ghi: outpost_ghi, temperature: outpost_temperature, latitude: 44, longitude: 14}

remoteness_classes:
  - {name: city, population_share: 0.7, capacity_share: 0.6, skewed_share: 0.3}
  - {name: regional, population_share: 0.25, capacity_share: 0.32, skewed_share: 0.45}
  - {name: remote, population_share: 0.05, capacity_share: 0.08, skewed_share: 0.25}

zones:
  - {name: Mainland}

demands:
  - {name: load, profile: load_shape, annual_mwh: 48000000}

fuels:
  - {name: lignite, price: 4, co2_t_per_mwh: 0.4}
  - {name: coal, price: 13, co2_t_per_mwh: 0.34}
  - {name: gas, price: 38, co2_t_per_mwh: 0.2}
  - {name: oil, price: 60, co2_t_per_mwh: 0.27}

generators:
  - {name: wind, kind: volatile, capacity_mw: 3000, profile: wind_onshore, marginal_cost: 0}
  - {name: river, technology: hydro_run_of_river, kind: must_run, capacity_mw: 900, profile: river, marginal_cost: 0}
  - {name: lignite, capacity_mw: 1400, fuel: lignite, efficiency: 0.42}
  - {name: new_coal, capacity_mw: 1100, fuel: coal, efficiency: 0.45}
  - {name: old_coal, capacity_mw: 800, fuel: coal, efficiency: 0.37}
  - {name: new_ccgt, technology: gas_ccgt, capacity_mw: 900, fuel: gas, efficiency: 0.58}
  - {name: old_ccgt, technology: gas_ccgt, capacity_mw: 800, fuel: gas, efficiency: 0.47}
  - {name: turbines, technology: gas_ocgt, capacity_mw: 1000, fuel: gas, efficiency: 0.35}
  - {name: engines, capacity_mw: 1500, fuel: oil, efficiency: 0.34}
