"""A scenario file and the files it names, to a resolved scenario."""
