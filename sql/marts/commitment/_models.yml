models:
  - name: make_whole_payments
    description: What each committed unit earns and loses on each local day, under each price of method commitment.
    columns:
      - &run_id {name: run_id, description: "The run, as in `runs`."}
      - &zone {name: zone, description: The price zone.}
      - &unit {name: unit, description: The unit's name.}
      - {name: day, description: The local day.}
      - &variant {name: variant, description: "Which price: fixed_commitment or euphemia."}
      - {name: energy_revenue, description: "That price × loss factor × energy. Unit: currency."}
      - &reserve_revenue {name: reserve_revenue, description: "Awards × their prices, with commitment fixed. Unit: currency."}
      - {name: variable_cost, description: "Variable costs, with starts and minimum load. NULL if unknown. Unit: currency."}
      - {name: margin, description: "Both revenues less variable costs. Unit: currency."}
      - {name: make_whole, description: "The day's loss, or zero. NULL if costs are unknown. Unit: currency."}

  - name: commitment_results
    description: The starts, time on and make-whole payments of each committed unit over the run.
    columns:
      - *run_id
      - *zone
      - *unit
      - {name: starts, description: How often it started.}
      - {name: hours_on, description: "The time for which it was on. Unit: h."}
      - {name: hours_out, description: "The time for which an outage kept it off. Unit: h."}
      - {name: start_cost, description: "The cost of its starts. Unit: currency."}
      - {name: min_load_cost, description: "The cost of being on. Unit: currency."}
      - {name: technology, description: The group that the unit is reported in.}
      - {name: fixed_commitment_make_whole, description: "Its daily losses at the prices with commitment fixed. Unit: currency."}
      - {name: euphemia_make_whole, description: "Its daily losses at the prices that approximate Euphemia. Unit: currency."}

  - name: commitment_spells
    description: Each unbroken stretch of time that a committed unit spends in one state.
    columns:
      - *run_id
      - *zone
      - *unit
      - {name: state, description: "on, off, or out for an outage."}
      - {name: spell_start, description: "When it begins, within the run."}
      - {name: hours, description: "Its length within the run. Unit: h."}

  - name: commitment_prices
    description: The two prices of method commitment over the run, and the make-whole payment that each leaves.
    columns:
      - *run_id
      - *zone
      - *variant
      - {name: base_price, description: "The mean price, weighted by duration. Unit: currency/MWh."}
      - {name: min_price, description: "The lowest price. Unit: currency/MWh."}
      - {name: max_price, description: "The highest price. Unit: currency/MWh."}
      - {name: make_whole, description: "The known daily losses of committed units. NULL if the zone has none. Unit: currency."}
      - {name: loss_days, description: "Days with a loss, summed over those units."}

  - name: reserve_results
    description: The price and cost of each reserve product over the run.
    columns:
      - *run_id
      - *zone
      - &product {name: product, description: The reserve product.}
      - {name: direction, description: up or down.}
      - {name: response_min, description: "An award is at most ramp × this time. Unit: min."}
      - {name: procurement, description: The period over which awards are fixed.}
      - {name: requirement_mw, description: "The mean requirement. Unit: MW."}
      - {name: mean_reserve_price, description: "The mean price, weighted by duration. Unit: currency/MW/h."}
      - {name: max_reserve_price, description: "The highest price. Unit: currency/MW/h."}
      - {name: shortfall_hours, description: "The time in which the requirement was not met. Unit: h."}
      - {name: payment, description: "What its providers were paid. Unit: currency."}

  - name: reserve_revenues
    description: What each unit held of each reserve product, and earned with it.
    columns:
      - *run_id
      - *zone
      - *unit
      - *product
      - {name: mean_award_mw, description: "Its award, averaged over the whole run. Unit: MW."}
      - *reserve_revenue
