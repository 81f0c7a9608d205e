"""Where runs go: equilibria, their stability, and R0."""
