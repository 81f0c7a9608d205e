"""What lies behind a number that differs from ours: an innocent reading, or a cause that the search accepts."""
