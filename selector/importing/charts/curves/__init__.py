"""The lines of a chart: which is what, and which label and head curve each goes with."""
