"""The book of the sweeps: which parameters matter, and which conclusions survive."""

import numpy as np

from hivrepro.analysis.sweeps import thresholds
from hivrepro.analysis.sweeps.design import Design
from hivrepro.analysis.sweeps.sensitivity import Sweep, elasticities
from hivrepro.inputs import robustness
from hivrepro.inputs.schema import Robustness, validate
from hivrepro.plugins import offered
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say
from hivrepro.present.plots import robustness as plots
from hivrepro.present.plots.style import Plot
from hivrepro.text import for_markdown, label_of, listing, sentence


class RobustnessBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("robustness", settings)
        self.refuse_unknown(["ranges", "sweeps_dir"])
        given, project = self.settings.get("ranges"), self.project
        self._ranges = validate(Robustness, given, "parameters") if given else project.settings().robustness
        designs = (Design(project, self._ranges, name) for name in robustness.sweeps(project, self._ranges))
        self.sweeps = {design.name: Sweep.of(design, self.settings.get("sweeps_dir")) for design in designs}
        self._figures = robustness.figures(project, self._ranges)
        self._answers: list[str] = []
        self._symbols = {sentence(name): sweep.design.ranges.base.model.symbols for name, sweep in self.sweeps.items()}

    def figure(self, name: str, plot: Plot) -> None:
        self.publish(name, self._figures[name], plot)

    def answer(self, text: str) -> None:
        """Say it here, and on the entry page."""
        self._answers.append(text)
        say(f"**{for_markdown(text)}**")

    def ranges(self) -> None:
        for name, sweep in self.sweeps.items():
            say(f"### {for_markdown(sentence(name))} model\n\n{describe.ranges(sweep.design.ranges)}")
            say(f"Sets solved: {len(sweep.found):,}. Sets without a stable equilibrium: {sweep.unsolved:,}.")

    def elasticities(self) -> None:
        if self.sweeps:
            local = {sentence(name): elasticities(sweep.design.ranges) for name, sweep in self.sweeps.items()}
            self.figure("elasticities", plots.elasticities(local, self._symbols))

    def sobol(self) -> None:
        sweeps = {sentence(name): sweep for name, sweep in self.sweeps.items()}
        indices = {(name, output): sweep.indices(output) for name, sweep in sweeps.items() for output in sweep.outputs}
        if indices:
            self.figure("sobol", plots.sobol(indices, self._symbols))
        for name, sweep in sweeps.items():
            r0 = sweep.outputs["R0"][:: sweep.design.stride]
            low, high = np.quantile(r0, [0.025, 0.975])
            first, *second = (
                listing(index.parameter for index in indices[name, output][:2]) for output in sweep.outputs
            )
            self.answer(
                f"In the {name} model R0 is above 1 in {np.sum(r0 > 1):,} of {r0.size:,} sets, and 95% lie between "
                f"{low:.1f} and {high:.1f}. It depends most on {first}"
                + (f"; the number infected on {second[0]}." if second else ". The model has no endemic equilibrium.")
            )

    def levels(self) -> None:
        curves = [
            thresholds.level(label, {label_of(name): self.project.scenario(f"{paper}/{name}") for name in names})
            for paper in self.project.papers
            for label, names in offered(paper, "outputs", "LEVELS", {}).items()
        ]
        if curves:
            self.figure("levels", plots.levels(curves))
        else:
            say("No paper of this build marks runs on such a curve.")

    def conclusions(self) -> None:
        """What each paper's own code asks of its conclusions."""
        for paper in reversed(robustness.examined(self.project, self._ranges)):
            offered(paper, "robustness", "examine")(self)

    def record(self) -> None:
        self.save("answers.json", self._answers)
