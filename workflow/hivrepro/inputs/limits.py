"""Limits on input, far above real use. config/README.md lists them."""

FILE_BYTES = 1_000_000
NESTING = 20
VALUES = 50_000
"""Keys and values in one YAML file, with every alias counted at its full size."""
TEXT = 2_000
TITLE = 200
NUMBER_LENGTH = 100
SHORTEST_RUN = 1e-6
YEARS = 100_000
PERSONS = 1e12
CHANGES = 200
SWEEP_SAMPLES = 2**20
CLAIM_PARTS = 20_000
"""Names, numbers and operations in one claim's formula, with the paper's definitions written out."""
TABLE_CELLS = 5_000
GRID_CELLS = 1_000_000
"""In a file of data points, with the empty ones."""
