# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 07_heat_pumps
description: >-
  Wind, sun and gas turbines with heat pumps (section 4.3.1). Their stores carry prices from hour to hour, which adds
  many small steps.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
heat_pumps: heat_pumps.csv
