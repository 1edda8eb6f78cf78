# Synthetic: the units, their actions and the wind farm are made up. Edit freely and run again.
# The actions of 14 January 03:10 are missing, and reserve runs short on 15 January from 17:30.
name: imbalance
description: Three made-up days of balancing actions, priced every five minutes in the manner of the Irish market.
synthetic: true
currency: EUR
method: imbalance
time: {start: 2025-01-13, end: 2025-01-16, step: 5min, timezone: Europe/Dublin}
series: [profiles.csv]

zones:
  - {name: Island}

actions: actions.csv

imbalance:
  dmat_mwh: 0.17
  par_mwh: 10
  rules: mod_01_20
  backup_price: day_ahead_price
  reserve_mw: reserve_mw
  reserve_requirement_mw: 450

parties:
  - {name: wind_farm, output_mw: wind_mw, imbalance_mw: wind_error_mw, contract_price: day_ahead_price}
