"""Which conclusions survive uncertain parameters."""
