"""The files of the Australian Energy Market Operator (AEMO)."""
