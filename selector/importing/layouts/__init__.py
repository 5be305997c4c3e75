"""Layouts: each finds its kind of data in a table and returns blocks, or returns None if the table is not its kind."""
