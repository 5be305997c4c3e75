"""Physics on floats and arrays, in SI. Nothing here opens a file, runs a query or prints. NaN means unknown."""
