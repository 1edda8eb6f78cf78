"""The ENTSO-E Transparency Platform: its tables, its XML documents, and what entsoe-py saves of them."""
