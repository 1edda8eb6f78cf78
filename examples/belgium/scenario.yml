# After Papavasiliou and Smeers' study of scarcity pricing in Belgium. From the study: the capacity of each technology,
# the number of CCGTs, the ramp of 4 % a minute, the emergency imports' supply function, the pumped storage's
# efficiency, the reserve products and the value of lost load. Synthetic: all series, the size of each unit and of the
# storage, and all other costs and limits.
name: belgium
description: >-
  A made-up January in a system with Belgium's capacities of 2013. Two coal units and eleven CCGTs are switched on and
  off, five reserve products are fixed over the month, and a reactor is out for twelve days.
synthetic: true
method: commitment
time: {start: 2025-01-01, end: 2025-02-01, step: 1h, timezone: Europe/Brussels}
horizon: {window: 1d, look_ahead: 1d}
solver: {gap: 0.005}
series: [profiles.csv]
co2_price: 5

zones:
  - {name: BE, value_of_lost_load: 3000}

demands:
  - {name: load, mw: load_mw}

fuels:
  - {name: gas, price: gas_price, co2_t_per_mwh: 0.202}
  - {name: coal, price: 10, co2_t_per_mwh: 0.34}

# Nominated output and the usual imports are must_run. The aggregated plants and the emergency imports have a
# supply_slope. A committed unit's efficiency is marginal: its fuel at no load is in min_load_cost.
generators: generators.csv
start_costs: start_costs.csv
cost_segments: cost_segments.csv

storages:
  - name: pumped_storage
    technology: pumped_hydro
    discharge_mw: 1300
    charge_mw: 1200
    energy_mwh: 5700
    charge_efficiency: 0.765
    initial_mwh: 0
    empty_daily: true
    charge_ramp_mw_per_h: 800
    discharge_ramp_mw_per_h: 800

reserves:
  - {name: primary_up, direction: up, requirement_mw: 55, response_min: 0.5, procurement: month}
  - {name: primary_down, direction: down, requirement_mw: 55, response_min: 0.5, procurement: month}
  - {name: secondary_up, direction: up, requirement_mw: 140, response_min: 7, procurement: month}
  - {name: secondary_down, direction: down, requirement_mw: 140, response_min: 7, procurement: month}
  - {name: tertiary, direction: up, requirement_mw: 350, response_min: 15, procurement: month}

# The study's winter imbalances. It does not state its horizons or its minimum reserve, so those are assumed.
scarcity: {horizons_min: [7.5, 15], minimum_mw: 0}
imbalance_distributions:
  - {season: winter, months: 12 1 2, hours: 23-2, mean_mw: -31.18, std_mw: 96.42}
  - {season: winter, months: 12 1 2, hours: 3-6, mean_mw: -34.88, std_mw: 83.51}
  - {season: winter, months: 12 1 2, hours: 7-10, mean_mw: 8.2, std_mw: 103.47}
  - {season: winter, months: 12 1 2, hours: 11-14, mean_mw: -26.39, std_mw: 185.15}
  - {season: winter, months: 12 1 2, hours: 15-18, mean_mw: -19.74, std_mw: 136.75}
  - {season: winter, months: 12 1 2, hours: 19-22, mean_mw: 7.58, std_mw: 102.46}
