"""Scenarios in the field's formats, generated from the one definition of each model."""
