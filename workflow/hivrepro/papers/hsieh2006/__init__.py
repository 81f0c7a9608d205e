"""Hsieh & Wang (2006)."""
