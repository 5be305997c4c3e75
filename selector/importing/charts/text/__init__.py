"""What the words on a page say: labels, title blocks and tables."""
