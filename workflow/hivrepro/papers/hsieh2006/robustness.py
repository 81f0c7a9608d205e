"""Whether the paper's advice on targeting survives uncertain parameters."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hivrepro.analysis.equations.system import Array, stack, system_of
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.analysis.sweeps.sweep import sweep
from hivrepro.errors import SolverError
from hivrepro.model.model import Group, Values, scaled
from hivrepro.model.scenario import Scenario
from hivrepro.papers.hsieh2004.routes import GROUP_PATHS
from hivrepro.papers.hsieh2006.code import Code
from hivrepro.papers.hsieh2006.formulas import RANKING_OF_GROUPS
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.robustness_book import RobustnessBook
from hivrepro.present.plots.style import GREY, Plot, columns_of, new_figure
from hivrepro.text import sentence


def examine(book: RobustnessBook) -> None:
    sweep_name = Code.sweep
    say(
        "## Does the advice on targeting survive?\n\nThe 2006 paper ranks the four groups by the infections left when "
        "both of a group's paths are lowered to a fifth, and concludes that no group alone suffices to end the "
        "epidemic. A group is *enough alone* here if $R_0$ falls below 1 with its paths at zero."
    )
    sampled = book.sweeps[sweep_name]
    base = sampled.design.ranges.base
    targets = {group: GROUP_PATHS[group] for group in RANKING_OF_GROUPS}
    found = Targeting(base, sampled.samples, targets, factor=1 / 5)
    book.figure("targets", _plot(found, {name: base.model.state[name].group for name in RANKING_OF_GROUPS}))
    say(f"{found.endemic.sum():,} of {found.sets:,} sets are endemic. Sets left unsolved: {found.unsolved}.")
    book.answer(
        f"The 2006 ranking of all four target groups holds in {found.in_order:.0%} of the endemic sets, and direct sex "
        f"workers are the best target in {found.best['f2']:.0%}."
    )
    book.answer(
        f"In {found.any_suffices:.0%} of the sampled parameter sets, stopping all transmission to and from one group "
        "would be enough to bring R0 below 1.",
        beside="hsieh2006",
    )
    low, middle, high = np.quantile(found.reduction, [0.025, 0.5, 0.975])
    book.answer(
        f"Across all paths, the smallest cut that does so is {middle:.0%} in the median set "
        f"(95% of sets: {low:.0%} to {high:.0%})."
    )
    shares = {"in_order": found.in_order, "direct_best": found.best["f2"], "one_suffices": found.any_suffices}
    book.values |= {f"targets.{name}": share for name, share in (shares | {"median_cut": middle}).items()}


class Targeting:
    """Each of `targets` (its β's by name) lowered in every sampled set. Shares are of the endemic sets."""

    def __init__(self, base: Scenario, samples: Values, targets: Mapping[str, tuple[str, ...]], factor: float) -> None:
        self.names = list(targets)
        r0 = Equilibria(base.model, samples).r0
        self.sets = len(r0)
        self.endemic = r0 > 1
        if not self.endemic.any():
            raise SolverError("no sampled set is endemic; widen the ranges under 'robustness' in config.yaml")
        infected = [_infected(base, scaled(samples, betas, factor)) for betas in targets.values()]
        r0_at_zero = [Equilibria(base.model, scaled(samples, betas, 0)).r0 for betas in targets.values()]
        self.infected = np.array(infected)[:, self.endemic]
        self.r0_at_zero = np.array(r0_at_zero)[:, self.endemic]
        self.unsolved = int(np.isnan(self.infected).any(axis=0).sum())
        self.reduction = 1 - 1 / r0[self.endemic]
        """The smallest cut in all β's that brings R0 to 1, since R0 is proportional to their common factor."""

    @property
    def in_order(self) -> float:
        """How often the targets rank in the order given, fewest infected first."""
        is_in_order = np.all(np.diff(self.infected, axis=0) > 0, axis=0)
        return float(is_in_order.mean())

    @property
    def best(self) -> dict[str, float]:
        return self._share_by_target(self.infected == self.infected.min(axis=0))

    @property
    def suffices(self) -> dict[str, float]:
        return self._share_by_target(self.r0_at_zero < 1)

    @property
    def any_suffices(self) -> float:
        one_suffices = np.any(self.r0_at_zero < 1, axis=0)
        return float(one_suffices.mean())

    def _share_by_target(self, holds: Array) -> dict[str, float]:
        return dict(zip(self.names, holds.mean(axis=1).tolist(), strict=True))


def _infected(base: Scenario, sets: Values) -> Array:
    """The number infected at equilibrium in each set."""
    model = base.model
    p = stack([sets[name] for name in model.parameter])

    def sets_in(rows: slice) -> Values:
        return dict(zip(model.parameter, p[:, rows], strict=True))

    found = sweep(base, sets_in, range(p.shape[1]))
    return found[:, 1 + system_of(model).infected].sum(axis=1)


def _plot(found: Targeting, groups: Mapping[str, Group]) -> Plot:
    figure = new_figure(2.7)
    best, alone, cut = figure.subplots(1, 3)
    _draw_shares(best, "(a) Best target", found.best, groups)
    _draw_shares(alone, "(b) Enough alone", found.suffices, groups)
    alone.tick_params(labelleft=False)
    counts, edges, _ = cut.hist(100 * found.reduction, bins=24, color=GREY)
    cut.set(title="(c) Cut needed on all paths", xlabel="Reduction of all β's (%)", ylabel="Sets")

    rows = [("Best target", name, share) for name, share in found.best.items()]
    rows += [("Enough alone", name, share) for name, share in found.suffices.items()]
    for edge, count in zip(edges, counts, strict=False):
        rows.append(("Sets needing a cut from (%)", f"{edge:.4g}", float(count)))
    return Plot(figure, columns_of(("panel", "item", "value"), rows))


def _draw_shares(axes: Axes, title: str, shares: Mapping[str, float], groups: Mapping[str, Group]) -> None:
    labels = [sentence(groups[name].label).replace(" ", "\n", 1) for name in shares]
    colours = [groups[name].colour for name in shares]
    bars = axes.barh(labels, list(shares.values()), color=colours)
    axes.bar_label(bars, [f"{share:.0%}" for share in shares.values()], padding=2, size=8)
    axes.set(title=title, xlabel="Share of the sets", xlim=(0, 1.2), xticks=[0, 0.5, 1])
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(PercentFormatter(1))
