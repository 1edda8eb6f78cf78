# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 05_vehicles
description: >-
  Wind, sun and gas turbines with battery and hybrid cars (section 4.2.3). Controlled charging smooths the turbines'
  steps. Hybrids would switch to fuel at 312 EUR/MWh, which the price never reaches.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
vehicles: vehicles.csv
