# Capacities and costs: Böttger and Härtel (2022), section 3, unless a row states an assumption. Series are synthetic.
name: sector-coupling
description: >-
  A carbon-neutral Germany with all technologies of Böttger and Härtel (2022), section 4.4, on synthetic profiles.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv]
zones: [{name: DE}]
demands: [{name: load, zone: DE, mw: load_mw}]
fuels: fuels.csv
generators: generators.csv
consumers: power_to_gas.csv
storages: batteries.csv
hydro: hydro.csv
vehicles: vehicles.csv
cooling_systems: cooling.csv
heat_pumps: heat_pumps.csv
hybrid_boilers: hybrid_boilers.csv
chp_systems: chp.csv
