"""AEMO's offers, standing data and dispatch reports to a scenario. `scenario.import_aemo` is the way in."""
