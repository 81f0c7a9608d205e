"""The paths of transmission in the Hsieh model, by the two β's on each."""

PATHS = {
    ("m1", "f1"): ("beta_m11", "beta_f11"),
    ("m1", "f2"): ("beta_m12", "beta_f21"),
    ("m2", "f1"): ("beta_m21", "beta_f12"),
    ("m2", "f2"): ("beta_m22", "beta_f22"),
}
BETAS = tuple(beta for betas in PATHS.values() for beta in betas)
GROUP_PATHS = {
    group: tuple(beta for ends, betas in PATHS.items() if group in ends for beta in betas)
    for group in ("f1", "f2", "m1", "m2")
}
"""The four β's on the two paths that meet a group."""
