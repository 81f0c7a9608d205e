"""The names that this paper's closed forms give."""

INTERMEDIATES = ("exit_rates",)
GROUPS = ("m", "f", "fs")
MEASURES = {"R0": "number"} | {f"disease_free.S_{group}": "number" for group in GROUPS}
MEASURES |= {f"equilibrium.{stage}_{group}": "number" for stage in "SIA" for group in GROUPS}
