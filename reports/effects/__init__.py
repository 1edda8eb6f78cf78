"""The report that sets runs against a baseline."""
