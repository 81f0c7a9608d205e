"""The book of one of the user's scenarios."""

from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError, suggest
from hivrepro.present import summary
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings, explorer_link
from hivrepro.present.notebook.display import say
from hivrepro.present.plots import flows, runs
from hivrepro.present.summary import as_record
from hivrepro.text import for_markdown


class ScenarioBook(Book):
    def __init__(self, name: str, settings: Settings | None = None) -> None:
        super().__init__(f"scenarios/{name}", settings)
        self.refuse_unknown(["scenario"])
        known = self.project.files.own("scenarios")
        if name not in known:
            raise InputError("parameters", "scenario", f"unknown scenario '{name}'; {suggest(str(name), known)}")
        self.scenario = self.project.scenario(name)
        self._run = Solution(self.scenario)

    def introduction(self) -> None:
        scenario = self.scenario
        model = for_markdown(scenario.model.title)
        text = f"In the {model}."
        if scenario.base:
            text = f"Based on `{scenario.base.name}`, in the {model}."
        if self.folder:
            address = explorer_link(scenario.name, root="../../")
            text += f" [Change it in the explorer]({address})."
        say(f"# {for_markdown(scenario.title)}\n\n{text}")

    def differences(self) -> None:
        say(describe.differences(self.scenario))

    def figure(self) -> None:
        """Each state over time, and the findings in words."""
        run = self._run
        alt = "Each state of the scenario over time"
        if run.baseline:
            alt += ", with its baseline dashed"
        self.show(runs.over_time(run, run.baseline), "figure.png", f"{alt}.")

        items = [f"- {for_markdown(finding)}\n" for finding in summary.findings(run)]
        say("".join(items))

    def infections(self) -> None:
        plot = runs.infections(self._run, self._run.baseline)
        self.show(plot, "infections.png", "Incidence, cumulative infections and prevalence over time.")
        self.save_data("infections.csv", plot.data)

    def states(self) -> None:
        run = self._run
        end = f"{run.model.time.capitalize()} {self.scenario.years:g}"
        columns = {end: run.final, "Equilibrium": run.equilibrium}
        if run.baseline:
            columns[f"{end}, base"] = run.baseline.final
            columns["Equilibrium, base"] = run.baseline.equilibrium
        say(describe.states(run.model, columns))

    def model(self) -> None:
        """Its parameters and equations, and its flow diagram unless the base's page has that."""
        scenario = self.scenario
        say(describe.parameters({"Value at the start": scenario}))
        say(describe.equations(scenario.model))
        if not scenario.base or scenario.base.model != scenario.model:
            diagram = flows.flow_diagram(scenario)
            self.show(diagram, "flows.png", "The model's states, and the flows between them.", save=False)

    def record(self) -> None:
        run = self._run
        self.save_data("timeseries.csv", runs.data_of([run], list(run.path)))
        self.save("summary.json", as_record(run))
        self.save("summary.txt", summary.readable(run))
