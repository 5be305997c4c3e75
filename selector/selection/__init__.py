"""From a request to a result: shortlist, fit, check and rank."""
