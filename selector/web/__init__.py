"""The web page and JSON API: a thin front end on the same request and result."""
