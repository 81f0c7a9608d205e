"""What this paper adds to the engine."""

from typing import Any

from hivrepro.inputs.paper_code import PaperCode
from hivrepro.model.model import Values


class Code(PaperCode):
    title = "Mathematical analysis of the transmission dynamics of HIV/AIDS: role of female sex workers"
    states = ("S_m", "S_f", "S_fs", "I_m", "I_f", "I_fs", "A_m", "A_f", "A_fs")
    measures = {
        "R0": "number",
        **{f"disease_free.{state}": "number" for state in ("S_m", "S_f", "S_fs")},
        **{f"equilibrium.{state}": "number" for state in states},
    }
    intermediates = ("exit_rates",)
    assumed = ("beta4 >= beta3",)
    worked_examples = "d19195293900"
    levels = {"Kaur, Fig 2": ["fig02"], "Kaur, Fig 3": ["fig03"]}

    def closed_forms(self, parameters: Values, rounding: Values | None = None) -> dict[str, Any]:
        from hivrepro.papers.kaur2014 import formulas

        return formulas.closed_forms(parameters, rounding)

    def conforming(self, parameters: Values) -> dict[str, Any]:
        from hivrepro.papers.kaur2014 import assumptions

        return assumptions.conforming(parameters)
