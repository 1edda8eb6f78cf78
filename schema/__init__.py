"""The vocabulary: scenario model, table schemas, time axis and errors."""
