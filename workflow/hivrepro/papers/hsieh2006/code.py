"""What this paper adds to the engine. Its model and its assumptions are those of the 2004 paper."""

from typing import Any

from hivrepro.inputs.paper_code import PaperCode
from hivrepro.inputs.paper_files.output_kinds import Captioned
from hivrepro.model.model import Values
from hivrepro.papers.hsieh2004 import code as hsieh2004


class Code(PaperCode):
    title = "Basic reproduction number for HIV model incorporating commercial sex and behavior change"
    states = hsieh2004.Code.states
    measures = {
        **dict.fromkeys((*hsieh2004.SIZES, "N_m", "N_f", "R0", "R1", "R2"), "number"),
        "switch_case": "outcome",
        "theorem_case": "outcome",
    }
    intermediates = hsieh2004.Code.intermediates
    assumed = hsieh2004.Code.assumed
    borrows = ("hsieh2004/fig10",)
    worked_examples = "9c0558d932eb"
    levels = {"2006, θ = 0.5": ["fig02", "fig03", "fig04"], "2006, θ = 0.4": ["fig06", "fig07", "fig08"]}
    sweep = "hsieh"
    robustness_figures = {
        "targets": Captioned(
            caption="The 2006 paper's conclusions on targeting, over the sampled parameter sets.",
            alt=(
                "Bars for how often each group is the best target and how often it suffices alone, "
                "and a histogram of the reduction needed on all paths."
            ),
        ),
    }

    def closed_forms(self, parameters: Values, rounding: Values | None = None) -> dict[str, Any]:
        from hivrepro.papers.hsieh2006 import formulas

        return formulas.closed_forms(parameters, rounding)

    def conforming(self, parameters: Values) -> dict[str, Any]:
        from hivrepro.papers.hsieh2004 import assumptions

        return assumptions.conforming(parameters)
