"""The title of a figure of runs, with our R0 and the one that the paper prints."""

from typing import NamedTuple

from hivrepro.analysis.solution import Solution
from hivrepro.inputs.formats.printed import Printed
from hivrepro.present.plots.style import typeset
from hivrepro.present.summary import both_r0

_FITS_ON_A_LINE = 80


class PrintedR0(NamedTuple):
    """A run, and the R0 that its paper prints for it."""

    run: Solution
    printed: Printed

    def __str__(self) -> str:
        ours = self.printed.like(self.run.required("r0"))
        when = " at the end" if self.run.scenario.steps else ""
        return f"R₀{when} = {ours} (the paper prints {self.printed})"


def title_of(run: Solution, r0: PrintedR0 | None = None) -> str:
    """The run's own title, and its R0 if it has one."""
    title = typeset(run.scenario.title, 60)
    ours = both_r0(run, 3)
    if not ours:
        return title
    on_r0 = str(r0) if r0 else f"R₀ = {ours}"
    if len(run.scenario.title) + len(on_r0) < _FITS_ON_A_LINE:
        return f"{title}:  {on_r0}"
    return f"{title}\n{on_r0}"
