models:
  - name: ranked_sets
    description: Every balancing action, with its volume split by the step that removed it. The five parts sum to its size.
    columns:
      - &run_id {name: run_id, description: "The run, as in `runs`."}
      - &start {name: interval_start, description: The period's start.}
      - {name: rank, description: "Bids by rising price, then offers. NULL if below the de minimis threshold."}
      - {name: unit, description: Whose action it is.}
      - {name: action_id, description: "The action's own id, if it has one."}
      - {name: mwh, description: "Positive for an offer, negative for a bid. Unit: MWh."}
      - {name: price, description: "The price offered or bid. Unit: currency/MWh."}
      - {name: flags, description: "system, non-marginal, both of these, or none."}
      - {name: replaced_price, description: "Its price, but no dearer than the marginal energy action price. Unit: currency/MWh."}
      - {name: niv_tag, description: "The share of its volume that meets the net imbalance volume. Unit: share."}
      - {name: par_tag, description: "The share of that which is averaged into the price. Unit: share."}
      - {name: from_mwh, description: "Where it starts in its side's stack, which runs from cheap to dear for the system. Unit: MWh."}
      - {name: de_minimis_mwh, description: "Removed as too small. Unit: MWh."}
      - {name: opposite_mwh, description: "Removed for lying against the net volume, or because that is zero. Unit: MWh."}
      - {name: niv_tagged_mwh, description: "Removed from the net volume's own side by NIV tagging. Unit: MWh."}
      - {name: par_tagged_mwh, description: "Removed by PAR tagging. Unit: MWh."}
      - {name: priced_mwh, description: "Left in the price. Unit: MWh."}

  - name: imbalance_differences
    description: Each published rank, tag, volume or price that a run does not reproduce to its printed precision.
    columns:
      - *run_id
      - *start
      - name: figure
        description: >-
          rank, niv_tag, par_tag, priced_share (both tags of actions at one price), niv_mwh, marginal_price, price or
          settlement_price.
      - {name: units, description: Whose actions they are. NULL for a figure of the whole period.}
      - {name: action_price, description: "The price of those actions. Unit: currency/MWh."}
      - {name: computed, description: "The run's value, NULL if it has none. Unit: the figure's."}
      - {name: published, description: "The operator's value. Unit: the figure's."}
      - {name: difference, description: "Computed less published. Unit: the figure's."}

  - name: party_results
    description: >-
      Each party's imbalance cost, and its capture price before and after it. Every figure after `coverage` counts only
      the settlement periods whose cost is known.
    columns:
      - *run_id
      - {name: party, description: The party's name.}
      - {name: imbalance_cost, description: "The cost over the whole run. NULL if that of any period is unknown. Unit: currency."}
      - {name: unsettled_periods, description: "How many settlement periods lack a price, a contract price or a volume."}
      - {name: coverage, description: "The part of the run whose cost is known. Unit: share."}
      - {name: known_imbalance_cost, description: "Imbalance × (contract price - settlement price). Unit: currency."}
      - {name: long_mwh, description: "What it delivered beyond what it sold. Unit: MWh."}
      - {name: short_mwh, description: "What it sold and did not deliver. Unit: MWh."}
      - {name: output_mwh, description: "Its metered output. NULL if some is unknown. Unit: MWh."}
      - {name: capture_price, description: "The contract price, weighted by output. Unit: currency/MWh."}
      - {name: imbalance_cost_per_mwh, description: "The known cost over output. Unit: currency/MWh."}
      - {name: net_capture_price, description: "The capture price less that. Unit: currency/MWh."}
