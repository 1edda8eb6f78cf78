# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 02_power_to_gas
description: >-
  Wind, sun and gas turbines with power-to-gas (section 4.1.2). It sets 114 × 0.5925 = 67.545 EUR/MWh, or twice its
  load-change cost of 1 more or less.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
consumers: power_to_gas.csv
