# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 08_hybrid_boilers
description: >-
  Wind, sun and gas turbines with hybrid boilers (section 4.3.2). They switch fuel at 119.2 × 0.99 / 0.9 = 131.12
  and 119.2 × 0.99 / 0.93 = 126.89 EUR/MWh.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
hybrid_boilers: hybrid_boilers.csv
