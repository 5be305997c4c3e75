"""Blocks, charts and rows as a terminal, a notebook or a file takes them."""
