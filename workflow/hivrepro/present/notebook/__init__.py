"""What notebooks call, and the runner that executes them."""
