# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: 09_chp
description: >-
  Wind, sun and gas turbines with CHP systems (section 4.3.3). The plants set 212.86, 259.13 and 283.81 EUR/MWh when
  condensing, and less where their heat displaces a boiler or a heat pump.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
chp_systems: chp.csv
