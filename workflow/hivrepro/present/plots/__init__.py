"""Figures. Each function returns a Plot: the figure and the numbers that it shows."""
