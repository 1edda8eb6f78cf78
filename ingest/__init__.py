"""Files to clean tables: readers, scenario loading and the quality gate."""
