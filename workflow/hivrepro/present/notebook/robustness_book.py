"""The book of the sweeps: which parameters matter, and which conclusions survive."""

import numpy as np

from hivrepro import outputs
from hivrepro.analysis.sweeps import thresholds
from hivrepro.analysis.sweeps.design import Design
from hivrepro.analysis.sweeps.sensitivity import Sweep, elasticities
from hivrepro.inputs import robustness_plan
from hivrepro.inputs.schema import Robustness, validate
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.own_pages import examine_further
from hivrepro.present.plots import sensitivities as plots
from hivrepro.present.plots.style import Plot
from hivrepro.text import for_markdown, label_of, listing, sentence


class RobustnessBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("robustness", settings)
        self.refuse_unknown(["ranges", "sweeps_dir"])
        given = self.settings.get("ranges")
        if given:
            self._ranges = validate(Robustness, given, "parameters")
        else:
            self._ranges = self.project.settings().robustness

        self.sweeps = {}
        self._symbols = {}
        for name in robustness_plan.sweeps(self.project, self._ranges):
            design = Design(self.project, self._ranges, name)
            self.sweeps[name] = Sweep.of(design, self.settings.get("sweeps_dir"))
            self._symbols[sentence(name)] = design.ranges.base.model.symbols

        self._figures = robustness_plan.figures(self.project, self._ranges)
        self._answers: list[str] = []
        self._beside: dict[str, str] = {}
        self.values: dict[str, float] = {}
        """The numbers in the answers, by name, for the article."""

    def figure(self, name: str, plot: Plot) -> None:
        self.publish(name, self._figures[name], plot)

    def answer(self, text: str, beside: str = "") -> None:
        """Say it here, and on the entry page. With `beside`, it stands there with that paper's verdict."""
        if beside:
            self._beside[beside] = text
        self._answers.append(text)
        say(f"**{for_markdown(text)}**")

    def ranges(self) -> None:
        for name, sweep in self.sweeps.items():
            say(f"### {for_markdown(sentence(name))} model\n\n{describe.ranges(sweep.design.ranges)}")
            say(f"We solved {len(sweep.found):,} sets, of which {sweep.unsolved or 'none'} lack a stable equilibrium.")

    def elasticities(self) -> None:
        if self.sweeps:
            local = {sentence(name): elasticities(sweep.design.ranges) for name, sweep in self.sweeps.items()}
            self.figure("elasticities", plots.elasticities(local, self._symbols))

    def sobol(self) -> None:
        """Draw the Sobol indices, and say for each model what R0 and the number infected depend on most."""
        indices = {}
        for name, sweep in self.sweeps.items():
            for output in sweep.outputs:
                indices[sentence(name), output] = sweep.indices(output)
        if indices:
            self.figure("sobol", plots.sobol(indices, self._symbols))

        for name, sweep in self.sweeps.items():
            title = sentence(name)
            leading = []
            for output in sweep.outputs:
                two_largest = indices[title, output][:2]
                leading.append(listing(index.parameter for index in two_largest))
            r0 = sweep.outputs["R0"][:: sweep.design.stride]  # Saltelli's other rows repeat parts of these.
            low, high = np.quantile(r0, [0.025, 0.975])
            endemic = int(np.sum(r0 > 1))
            spread = f"R0 is above 1 in {endemic:,} of {r0.size:,} sets, and 95% lie between {low:.1f} and {high:.1f}."
            self.answer(f"In the {title} model {spread} {_dependence(*leading)}")
            self.values |= {
                f"{name}.sets": r0.size,
                f"{name}.endemic": endemic,
                f"{name}.low": low,
                f"{name}.high": high,
            }

    def levels(self) -> None:
        """Draw R0 along each parameter that a paper's interventions change."""
        curves = []
        for paper in self.project.papers:
            for label, names in self.project.paper(paper).code.levels.items():
                marked = {label_of(name): self.project.scenario(f"{paper}/{name}") for name in names}
                curves.append(thresholds.level(label, marked))
        if curves:
            self.figure("levels", plots.levels(curves))
        else:
            say("No paper of this build marks runs on such a curve.")

    def conclusions(self) -> None:
        """What each paper's own code asks of its conclusions."""
        for paper in reversed(robustness_plan.examined(self.project, self._ranges)):
            examine_further(self.project.paper(paper), "robustness", self)

    def record(self) -> None:
        self.save("answers.json", self._answers)
        self.save(outputs.VALUES, {"beside": self._beside, "values": self.values, "captions": self.captions})


def _dependence(of_r0: str, of_infected: str | None = None) -> str:
    if of_infected is None:
        return f"It depends most on {of_r0}. The model has no endemic equilibrium."
    return f"It depends most on {of_r0}; the number infected on {of_infected}."
