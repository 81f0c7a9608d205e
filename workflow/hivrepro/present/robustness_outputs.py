"""The robustness notebook's figures. The Snakefile reads this list, so it loads no numerical library."""

from hivrepro.inputs.schema import OutputSpec

FIGURES = {
    "elasticities": OutputSpec(
        caption="Elasticities of R0 at the printed parameters: its change in percent for a 1% rise in one parameter.",
        alt="Horizontal bars for each parameter of both models, sorted by the size of its elasticity.",
    ),
    "sobol": OutputSpec(
        caption="Sobol indices of R0 and of the number infected at equilibrium, with 95% confidence intervals.",
        alt="For both models, first-order and total indices of the most influential parameters, with error bars.",
        choices="The ranges in config.yaml, which are our assumption.",
    ),
    "levels": OutputSpec(
        caption="The number infected at equilibrium against a common factor on all β's.",
        alt="Each curve stays at zero up to its threshold and then rises, with the papers' scenarios marked on it.",
    ),
    "targets": OutputSpec(
        caption="The 2006 paper's conclusions on targeting, over the sampled parameter sets.",
        alt=(
            "Bars for how often each group is the best target and how often it suffices alone, "
            "and a histogram of the reduction needed on all paths."
        ),
        choices="The ranges in config.yaml, which are our assumption.",
    ),
    "reductions": OutputSpec(
        caption="R0 after year 10 in Fig 11 of 2004, for any reduction on its two cycles.",
        alt=(
            "R0 is below 1 only in one corner, where both cycles are lowered. The paper's intervention lies outside it."
        ),
    ),
}
