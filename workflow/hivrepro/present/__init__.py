"""Figures, notebooks, pages and the explorer."""
