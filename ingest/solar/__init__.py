"""Distributed solar: from weather at stations to a reduction of demand in zones."""
