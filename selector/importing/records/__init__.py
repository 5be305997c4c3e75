"""Blocks of cells into pump records."""
