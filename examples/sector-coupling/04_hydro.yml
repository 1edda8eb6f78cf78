# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 04_hydro
description: >-
  Wind, sun and gas turbines with hydropower (section 4.2.2). Pumping sets the turbines' price times the round trip,
  298 × 0.73 = 217.54 EUR/MWh.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
hydro: hydro.csv
