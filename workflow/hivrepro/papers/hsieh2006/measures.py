"""The names that this paper's closed forms give."""

from hivrepro.papers.hsieh2004 import measures as hsieh2004

INTERMEDIATES = hsieh2004.INTERMEDIATES
MEASURES = dict.fromkeys((*hsieh2004.SIZES, "N_m", "N_f", "R0", "R1", "R2"), "number")
MEASURES |= {"switch_case": "outcome", "theorem_case": "outcome"}
