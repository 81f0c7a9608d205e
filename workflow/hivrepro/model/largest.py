"""Limits on a model, whether typed or read from SBML. docs/models.md lists them."""

STATES = 200
PARAMETERS = 5_000
DEFINITIONS = 2_000
FLOWS = 2_000
EVENTS = 200
FORMULA_LENGTH = 10_000
FORMULA_NESTING = 50
FORMULA_PARTS = 100_000
"""Names, numbers and operations in all formulas of a model together, with SBML's functions written out."""
EXTENDS = 10
SBML_BYTES = 5_000_000
SBML_NESTING = 100
