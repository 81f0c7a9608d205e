"""Hsieh & Chen (2004)."""
