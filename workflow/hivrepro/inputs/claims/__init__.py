"""What a paper prints: the formulas of its claims, and the digits of its parameters."""
