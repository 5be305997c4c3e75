"""Every job that a front end offers. `selector/__init__.py` names those that are public."""
