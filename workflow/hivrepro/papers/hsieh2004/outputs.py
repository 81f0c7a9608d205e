"""This paper's outputs beyond its own figures."""

from hivrepro.inputs.schema import OutputSpec

WORKED_EXAMPLES = "39dd477cd821"
ON_THE_COVER = "fig10"
LEVELS = {"2004, Fig 10": ["fig10"], "2004, Fig 11": ["fig11"]}
ROBUSTNESS = {
    "reductions": OutputSpec(
        caption="R0 after year 10 in Fig 11 of 2004, for any reduction on its two cycles.",
        alt="R0 is below 1 only in one corner, where both cycles are lowered. The paper's intervention is outside it.",
    ),
}
