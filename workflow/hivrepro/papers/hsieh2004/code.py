"""What this paper adds to the engine."""

from typing import Any

from hivrepro.inputs.paper_code import PaperCode
from hivrepro.inputs.paper_files.output_kinds import Captioned
from hivrepro.model.model import Values

SIZES = ("disease_free.F1", "disease_free.F2", "disease_free.M1", "disease_free.M2")


class Code(PaperCode):
    title = "Modelling the social dynamics of a sex industry: its implications for spread of HIV/AIDS"
    states = ("F1", "F2", "M1", "M2", "f1", "f2", "m1", "m2")
    measures = {
        **dict.fromkeys((*SIZES, "R0", "R1", "R2", "R3", "R4", "f_phi", "theta_bar", "phi_bar"), "number"),
        "equation_28": "number",
        "region": "outcome",
    }
    intermediates = ("share", "squared_gap", "sizes", "factors")
    assumed = (
        "c_f1 < c_f2 and c_m1 < c_m2",
        "cbar_f1 < cbar_f2 and cbar_m1 < cbar_m2",
        "beta_f11 > max(beta_f12, beta_f21) and min(beta_f12, beta_f21) > beta_f22",
        "beta_m11 > max(beta_m12, beta_m21) and min(beta_m12, beta_m21) > beta_m22",
        "0 < alpha < 1",
        "p11 + p12 <= 1 and p21 + p22 <= 1",
        "p22 > p21",
    )
    figure_settings = ("map_points",)
    worked_examples = "d11c22ddb6c2"
    on_the_cover = "fig11"
    levels = {"2004, Fig 10": ["fig10"], "2004, Fig 11": ["fig11"]}
    robustness_figures = {
        "reductions": Captioned(
            caption="R0 after year 10 in Fig 11 of 2004, for any reduction on its two cycles.",
            alt="R0 is below 1 only in one corner, where both cycles are lowered. The paper's run is outside it.",
        ),
    }

    def closed_forms(self, parameters: Values, rounding: Values | None = None) -> dict[str, Any]:
        from hivrepro.papers.hsieh2004 import formulas

        return formulas.closed_forms(parameters, rounding)

    def conforming(self, parameters: Values) -> dict[str, Any]:
        from hivrepro.papers.hsieh2004 import assumptions

        return assumptions.conforming(parameters)
