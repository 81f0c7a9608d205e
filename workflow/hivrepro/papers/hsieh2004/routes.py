"""The paths of transmission in the Hsieh model, by the two β's on each."""

from itertools import chain

PATHS = {
    ("m1", "f1"): ("beta_m11", "beta_f11"),
    ("m1", "f2"): ("beta_m12", "beta_f21"),
    ("m2", "f1"): ("beta_m21", "beta_f12"),
    ("m2", "f2"): ("beta_m22", "beta_f22"),
}
BETAS = tuple(chain.from_iterable(PATHS.values()))
GROUP_PATHS = {
    "f1": PATHS["m1", "f1"] + PATHS["m2", "f1"],
    "f2": PATHS["m1", "f2"] + PATHS["m2", "f2"],
    "m1": PATHS["m1", "f1"] + PATHS["m1", "f2"],
    "m2": PATHS["m2", "f1"] + PATHS["m2", "f2"],
}
"""The four β's on the two paths that meet a group."""
