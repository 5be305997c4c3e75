"""Answers and pumps as charts."""
