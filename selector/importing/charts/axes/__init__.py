"""Numbers and titles into scales, and those into the panels of each chart."""
