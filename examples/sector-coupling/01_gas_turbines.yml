# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 01_gas_turbines
description: >-
  Wind, sun and gas turbines (section 4.1.1). Turbines set 119.2 / 0.4 = 298 EUR/MWh, or twice their load-change cost
  of 4.8 more or less. Curtailed onshore wind sets 4.6.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
