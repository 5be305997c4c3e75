"""Units, numbers and options, as people write them."""
