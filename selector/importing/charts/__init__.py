"""A drawing into axes, lines and labels, and those into points."""
