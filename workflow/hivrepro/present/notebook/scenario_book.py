"""The book of one of the user's scenarios."""

from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError, suggest
from hivrepro.present import summary
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings, explorer_link
from hivrepro.present.notebook.display import say
from hivrepro.present.plots import flows, runs
from hivrepro.text import for_markdown, unused


class ScenarioBook(Book):
    def __init__(self, name: str, settings: Settings | None = None) -> None:
        super().__init__(f"scenarios/{name}", settings)
        self.refuse_unknown(["scenario"])
        if name not in (known := self.project.files.own("scenarios")):
            raise InputError("parameters", "scenario", f"unknown scenario '{name}'; {suggest(str(name), known)}")
        self.scenario = self.project.own(name)
        self._run = Solution(self.scenario)

    def introduction(self) -> None:
        own = self.scenario
        base = f"Based on `{own.base.name}`, in" if own.base else "In"
        link = f" [Change it in the explorer]({explorer_link(own.name, '../../')})." if self.folder else ""
        say(f"# {for_markdown(own.title)}\n\n{base} the {for_markdown(own.model.title)}.{link}")

    def differences(self) -> None:
        say(describe.differences(self.scenario))

    def figure(self) -> None:
        """Each state over time, and the findings in words."""
        self.show(
            runs.over_time(self._run, self._run.base),
            "figure",
            "Each state of the scenario over time" + (", with its base dashed." if self._run.base else "."),
        )
        say("".join(f"- {for_markdown(line)}\n" for line in summary.findings(self._run)))

    def infections(self) -> None:
        plot = runs.infections(self._run, self._run.base)
        self.show(plot, "infections", "Incidence, cumulative infections and prevalence over time.")
        self.save_data("infections.csv", plot.data)

    def states(self) -> None:
        run, base, last = self._run, self._run.base, f"{self.scenario.model.time.capitalize()} {self.scenario.years:g}"
        columns = {last: run.final, "Equilibrium": run.equilibrium}
        columns |= {f"{last}, base": base.final, "Equilibrium, base": base.equilibrium} if base else {}
        say(describe.states(run.model, columns))

    def model(self) -> None:
        """Its parameters, equations and flow diagram."""
        say(describe.parameters({"Value at the start": self.scenario}))
        say(describe.equations(self.scenario.model))
        if not self.scenario.base or self.scenario.base.model != self.scenario.model:
            self.show(
                flows.flow_diagram(self.scenario),
                "flows",
                "The model's states, and the flows between them.",
                save=False,
            )

    def record(self) -> None:
        run = self._run
        self.save_data(
            "timeseries.csv",
            {unused("year", run.path): run.years.tolist(), **{n: v.tolist() for n, v in run.path.items()}},
        )
        self.save("summary.json", run.summary())
        self.save("summary.txt", summary.readable(run))
