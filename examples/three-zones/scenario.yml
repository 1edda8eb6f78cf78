# Synthetic: the zones, their plants, their offers and their loss equations are all made up.
name: three-zones
description: >-
  Three made-up zones in a loop, over three summer days. Plants offer in bands, the links lose more the more they
  carry, and on the second afternoon the line from Coast to City is derated.
synthetic: true
currency: USD
time: {start: 2025-07-07, end: 2025-07-10, step: 5min, timezone: UTC}
series: [profiles.csv]

zones:
  - {name: City, value_of_lost_load: 10000}
  - {name: Coast, value_of_lost_load: 10000}
  - {name: Hills, value_of_lost_load: 10000}

demands:
  - {name: city_load, zone: City, mw: city_mw}
  - {name: coast_load, zone: Coast, mw: coast_mw}
  - {name: hills_load, zone: Hills, mw: hills_mw}

# Only offers are given and no costs, as in a real market's published data. So the dispatchable plants'
# profit is unknown.
generators:
  - {name: city_coal, zone: City, technology: hard_coal, capacity_mw: 1400, loss_factor: 0.98}
  - {name: city_ccgt, zone: City, technology: gas_ccgt, capacity_mw: 900, loss_factor: 0.99}
  - {name: city_peaker, zone: City, technology: gas_ocgt, capacity_mw: 900, loss_factor: 1.01}
  - {name: coast_wind, zone: Coast, technology: wind_onshore, kind: volatile, capacity_mw: 1200, profile: wind, loss_factor: 0.93}
  - {name: coast_solar, zone: Coast, technology: solar, kind: volatile, capacity_mw: 2400, profile: solar, loss_factor: 0.9}
  - {name: coast_peaker, zone: Coast, technology: gas_ocgt, capacity_mw: 500}
  - {name: hills_lignite, zone: Hills, technology: lignite, capacity_mw: 900, loss_factor: 0.96}
  - {name: hills_hydro, zone: Hills, technology: hydro_reservoir, capacity_mw: 800, loss_factor: 0.97}

consumers:
  - {name: hills_pumps, zone: Hills, technology: pumped_hydro, capacity_mw: 250, loss_factor: 1.02}

offers: offers.csv

# The marginal loss factor is loss_constant + loss_per_mw × flow + the demand terms.
links:
  - {name: coastal_line, from_zone: Coast, to_zone: City, forward_mw: coastal_line_mw, backward_mw: 600, loss_constant: 0.99, loss_per_mw: 0.00012}
  - {name: hill_line, from_zone: Hills, to_zone: City, forward_mw: 750, loss_constant: 1, loss_per_mw: 0.00015, from_zone_loss_share: 0.6}
  - {name: cross_line, from_zone: Coast, to_zone: Hills, forward_mw: 250, loss_constant: 1.01, loss_per_mw: 0.0003}

link_demand_terms:
  - {link: coastal_line, coefficient: 0.000004, mw: city_mw}
