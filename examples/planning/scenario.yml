# Synthetic: the country, its weather and all costs are assumptions. Lower co2_cap_t and run again.
name: planning
description: >-
  What a made-up country builds to keep its power sector under a CO2 cap. Whatever is built earns exactly its costs,
  and the cap's shadow price is the CO2 price that would do the same.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 3h, timezone: Europe/Berlin}
series: [profiles.csv]
co2_cap_t: 15000000

zones:
  - {name: Mainland, value_of_lost_load: 3000}

demands:
  - {name: load, profile: load_shape, annual_mwh: 195000000}

fuels:
  - {name: coal, price: 13, co2_t_per_mwh: 0.34}
  - {name: gas, price: 33, co2_t_per_mwh: 0.2}

generators:
  - {name: hard_coal, capacity_mw: 6000, fuel: coal, efficiency: 0.42, technology: hard_coal}
  - {name: gas_ccgt, capacity_mw: 0, fuel: gas, efficiency: 0.58, technology: gas_ccgt, annual_cost_per_mw: 95000}
  - {name: gas_ocgt, capacity_mw: 0, fuel: gas, efficiency: 0.39, technology: gas_ocgt, annual_cost_per_mw: 50000}
  - {name: solar, kind: volatile, capacity_mw: 0, profile: solar, marginal_cost: 0, annual_cost_per_mw: 50000}
  - {name: wind_onshore, kind: volatile, capacity_mw: 0, profile: wind_onshore, marginal_cost: 2, annual_cost_per_mw: 125000}
  - {name: wind_offshore, kind: volatile, capacity_mw: 0, profile: wind_offshore, marginal_cost: 3, annual_cost_per_mw: 240000}

storages:
  - name: batteries
    technology: battery
    discharge_mw: 0
    energy_mwh: 0
    charge_efficiency: 0.96
    discharge_efficiency: 0.96
    annual_cost_per_mw: 12000
    annual_cost_per_mwh: 11000
