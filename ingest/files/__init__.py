"""Bytes to cells, numbers and times: the one place that copes with how a file was saved."""
