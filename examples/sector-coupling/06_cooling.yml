# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 06_cooling
description: >-
  Wind, sun and gas turbines with air conditioning (section 4.2.4). Its leaky store sets a few prices between those
  of wind and turbines.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
cooling_systems: cooling.csv
