"""This paper's outputs beyond its own figures."""

from hivrepro.inputs.schema import OutputSpec

WORKED_EXAMPLES = "9c0558d932eb"
LEVELS = {"2006, θ = 0.5": ["fig02", "fig03", "fig04"], "2006, θ = 0.4": ["fig06", "fig07", "fig08"]}
SWEEP = "hsieh"
ROBUSTNESS = {
    "targets": OutputSpec(
        caption="The 2006 paper's conclusions on targeting, over the sampled parameter sets.",
        alt=(
            "Bars for how often each group is the best target and how often it suffices alone, "
            "and a histogram of the reduction needed on all paths."
        ),
    ),
}
