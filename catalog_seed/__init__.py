"""The generic catalog, and the script that generates it."""
