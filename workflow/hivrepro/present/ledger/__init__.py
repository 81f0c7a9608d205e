"""Verdicts as the rows of a ledger: summed up for a reader, and held to what config expects."""
