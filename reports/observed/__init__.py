"""The sections of the market-value report, which is the report of the method `observed`."""
