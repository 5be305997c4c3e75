"""What pumps work against: pipes, the system curve, each other and their control."""
