"""Numerical analysis of any model. Nothing here knows a particular model or a printed result."""
