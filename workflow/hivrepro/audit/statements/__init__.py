"""Trying a paper's formulas and theorems: those that its file states as `holds`, and those that have code."""
