"""The names that this paper's closed forms give."""

INTERMEDIATES = ("share", "squared_gap", "sizes", "factors")
SIZES = ("disease_free.F1", "disease_free.F2", "disease_free.M1", "disease_free.M2")
MEASURES = dict.fromkeys((*SIZES, "R0", "R1", "R2", "R3", "R4", "f_phi", "theta_bar", "phi_bar"), "number")
MEASURES["region"] = "outcome"
