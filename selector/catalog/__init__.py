"""The SQL catalog: its tables, opening and migrating it, and reading, searching and writing pumps."""
