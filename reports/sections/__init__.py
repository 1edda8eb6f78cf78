"""The sections of reports. Each is a function from a run to blocks."""
