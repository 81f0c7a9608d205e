"""This paper's outputs beyond its own figures."""

from hivrepro.inputs.schema import OutputSpec

IN_DOCS = "fig02"
ON_THE_COVER = "fig11"
LEVELS = {"2006, θ = 0.5": ["fig02", "fig03", "fig04"], "2006, θ = 0.4": ["fig06", "fig07", "fig08"]}
SWEEP = "hsieh"
ROBUSTNESS = {
    "targets": OutputSpec(
        caption="The 2006 paper's conclusions on targeting, over the sampled parameter sets.",
        alt=(
            "Bars for how often each group is the best target and how often it suffices alone, "
            "and a histogram of the reduction needed on all paths."
        ),
        choices="The ranges in config.yaml, which are our assumption.",
    ),
}
