"""The book of one paper: its runs, figures and tables by name, and the values that it leaves for the ledger."""

from collections.abc import Mapping, Sequence

from hivrepro.analysis.solution import Solution
from hivrepro.audit import measures, tables
from hivrepro.audit import scaled_runs as calibration
from hivrepro.inputs.printed import Printed
from hivrepro.present.notebook.book import Book
from hivrepro.present.notebook.display import say
from hivrepro.present.plots import observed
from hivrepro.present.plots.style import Plot
from hivrepro.text import csv_table, for_markdown, label_of, latex_table, markdown_table


class PaperBook(Book):
    def __init__(
        self, paper: str, config_dir: str | None, results_dir: str | None, formats: Sequence[str], dpi: int
    ) -> None:
        super().__init__(paper, config_dir, results_dir, formats, dpi)
        self.name, self.spec = paper, self.project.paper(paper)
        self._runs = {name: Solution(self.project.scenario(f"{paper}/{name}")) for name in self.spec.scenarios}
        self.model = next(iter(self._runs.values())).model
        self._measures: dict[str, measures.Measures] = {}

    def run(self, scenario: str) -> Solution:
        return self._runs[scenario]

    def runs(self, figure: str) -> list[Solution]:
        return [self._runs[name] for name in self.spec.figures[figure].runs]

    def calibrated(self, figure: str) -> Solution:
        return Solution(calibration.calibrated(self.project, self.name, figure))

    def states(self, figure: str) -> list[str]:
        return self.spec.figures[figure].states

    def measures(self, scenario: str) -> measures.Measures:
        if scenario not in self._measures:
            self._measures[scenario] = measures.of_run(self.name, self._runs[scenario])
        return self._measures[scenario]

    def figure(self, name: str, plot: Plot) -> None:
        self.publish(name, self.spec.figures[name], plot)

    def data_figure(self, name: str) -> None:
        data = self.spec.figures[name].data
        assert data, f"{name} has no data file"
        if found := self.project.series(data):
            self.figure(name, observed.points(found, data, self.model))
            sources = dict.fromkeys(for_markdown(point.source) for point in found if point.source)
            say("Sources:\n\n" + "".join(f"- {source}\n" for source in sources))
        else:
            say(f"**{label_of(name)}** has no data. It appears once `config/data/{data.file}` has points.", name)

    def table(self, name: str, columns: Mapping[str, str]) -> None:
        spec = self.spec.tables[name]
        header, rows = tables.side_by_side(self.project, self.name, name, columns, self._computed)
        markdown = markdown_table(header, ([for_markdown(cell) for cell in row] for row in rows))
        plain = ([Printed(cell).text if Printed.is_valid(cell) else cell.strip("–") for cell in row] for row in rows)
        self.save(f"tables/{name}.csv", csv_table(header, plain))
        self.save(f"tables/{name}.md", markdown)
        self.save(f"tables/{name}.tex", latex_table(header, rows, spec.caption))
        self._caption(name, spec, anchor=name)
        say(markdown)

    def compare(self, place: str) -> None:
        """Show the numbers printed at a figure or in a section, beside ours."""
        rows = []
        for claim in self.project.published(self.name).numbers.values():
            if place in (*claim.at, claim.section):
                printed, ours = Printed(claim.printed), float(self._computed(claim.of))
                rows.append(
                    (
                        for_markdown(claim.quantity),
                        printed,
                        printed.like(ours),
                        "yes" if printed.matches(ours) else "**no**",
                    )
                )
        say(markdown_table(["Quantity", "Printed", "Ours", "Same digits"], rows))

    def record(self) -> None:
        """Save every measure of every scenario and figure, for the ledger."""
        found = {name: self.measures(name) for name in self._runs}
        for name, figure in self.spec.figures.items():
            if len(figure.runs) > 1:
                found[name] = found.get(name, {}) | measures.of_figure(self.runs(name))
        self.save(
            "values.json", {f"{name}.{k}": value for name, values in found.items() for k, value in values.items()}
        )

    def _computed(self, of: str) -> float | str:
        scenario, _, measure = of.partition(".")
        return self.measures(scenario).get(measure, float("nan"))
