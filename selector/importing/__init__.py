"""Users' files into checked pump records: bytes -> table -> layout -> records -> findings. It writes nothing."""
