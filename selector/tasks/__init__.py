"""Whole jobs that the command line and the web page share, each joining several layers."""
