"""The figures, energy and advice of the few pumps that an answer shows."""
