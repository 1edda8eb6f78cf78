"""Vega-Lite specifications. Users' words enter them only as data and titles, never as fields or expressions."""
