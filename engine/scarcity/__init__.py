"""Scarcity adders from a demand curve for operating reserve, added after any method."""
