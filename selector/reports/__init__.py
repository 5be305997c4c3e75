"""Results as terminal text, JSON, CSV, workbooks, charts, PDF sheets and EPANET text."""
