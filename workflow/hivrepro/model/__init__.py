"""Formulas, models and scenarios. Importing them loads no numerical library."""
