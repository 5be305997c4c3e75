"""Answers as words and tables, which every writer and the web page draw."""
