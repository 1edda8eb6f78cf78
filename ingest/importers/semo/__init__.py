"""SEMO's ranked sets and price reports to a scenario. `scenario.import_semo` is the way in."""
