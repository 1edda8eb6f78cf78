"""The sections of the imbalance-price report, which is the report of the method `imbalance`."""
