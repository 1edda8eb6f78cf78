# Capacities and costs: Böttger and Härtel (2022), sections 3 and 4.5, unless a row states an assumption.
# Series are synthetic.
name: 10_neighbour
description: >-
  All technologies, and a link of 4.8 GW to a neighbour (section 4.5). Its nuclear plants set 10.6 EUR/MWh.
synthetic: true
currency: EUR
time: {start: 2025-01-01, end: 2026-01-01, step: 1h, timezone: Europe/Berlin}
series: [profiles.csv, neighbour.csv]
zones: [{name: DE}, {name: FR}]
demands:
  - {name: load, zone: DE, mw: load_mw}
  - {name: load_fr, zone: FR, mw: neighbour_load_mw, assumption: 450 TWh a year.}
fuels: fuels.csv
generators: generators_with_neighbour.csv
links:
  - {name: DE_FR, from_zone: DE, to_zone: FR, forward_mw: 4800, efficiency: 0.97, assumption: The losses.}
consumers: power_to_gas.csv
storages: batteries.csv
hydro: hydro.csv
vehicles: vehicles.csv
cooling_systems: cooling.csv
heat_pumps: heat_pumps.csv
hybrid_boilers: hybrid_boilers.csv
chp_systems: chp.csv
