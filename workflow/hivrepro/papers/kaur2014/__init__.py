"""Kaur, Ghosh & Bhatia (2014)."""
