"""From published points to curves at any speed and diameter, and the motors that drive them."""
