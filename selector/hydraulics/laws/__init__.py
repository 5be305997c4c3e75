"""One law a file. The standards named are known from public accounts of them, so each law is "after" its source."""
