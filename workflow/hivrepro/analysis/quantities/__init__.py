"""The value of a claim's formula: exactly for one scenario, and quickly for many parameter sets around it."""
