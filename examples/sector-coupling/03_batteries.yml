# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 03_batteries
description: >-
  Wind, sun and gas turbines with batteries (section 4.2.1). Charging sets the turbines' price times the round trip,
  near 298 × 0.92 = 274 EUR/MWh.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
storages: batteries.csv
