"""The book of one paper: its runs, figures and tables by name, and the values that it leaves for the ledger."""

import os
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from hivrepro.analysis.solution import Solution
from hivrepro.audit import measures, scaled_runs, tables
from hivrepro.errors import InputError, SolverError, suggest
from hivrepro.inputs.checks.notebook_parameters import IN_BUILD
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.schema import OutputSpec
from hivrepro.model.scenario import Scenario
from hivrepro.plugins import offered
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings, explorer_link
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.what_if import WhatIf
from hivrepro.present.plots import flows, observed, runs
from hivrepro.present.plots.style import NothingToShow, Plot
from hivrepro.text import csv_table, for_markdown, label_of, latex_table, listing, markdown_table


class PaperBook(Book):
    """A value in `settings` for a parameter of the paper's model makes this a what-if, which saves nothing."""

    def __init__(self, paper: str, settings: Settings | None = None) -> None:
        super().__init__(paper, settings)
        if paper not in (known := self.project.files.names("papers")):
            raise InputError("parameters", "paper", f"unknown paper '{paper}'; {suggest(str(paper), known)}")
        self.name, self.spec = paper, self.project.paper(paper)
        scenarios = {name: self.project.scenario(f"{paper}/{name}") for name in self.spec.scenarios}
        self.model = next(iter(scenarios.values())).model
        parameters = {name: None for scenario in scenarios.values() for name in scenario.parameters}
        own = ("paper", "what_if", *offered(paper, "figures", "SETTINGS", ()))
        self.refuse_unknown([*parameters, *own])
        values = self.values_of([name for name in parameters if name not in own]) | dict(
            self.settings.get("what_if", {})
        )
        for name in values.keys() - parameters.keys():
            raise InputError("parameters", f"what_if.{name}", f"no such parameter; {suggest(name, parameters)}")
        if values and IN_BUILD in os.environ:
            raise InputError("parameters", listing(values), "a build takes the printed values; set this back to None")
        self._what_if = WhatIf(self.project, paper, values) if values else None
        if self._what_if:
            scenarios, self.folder = self._what_if.scenarios, None
        self._runs: dict[str, Solution] = {}
        self._runs |= {name: Solution(scenarios[name], self._runs.values()) for name in self.spec.scenarios}
        self._measures: dict[str, measures.Measures] = {}

    def what_if(self, *in_full: str) -> None:
        """In a what-if, say so, and show R0 and the equilibria beside those from the printed parameters."""
        if self._what_if:
            say(self._what_if.banner(self._runs, in_full))

    def scenario(self, name: str) -> Scenario:
        """For `hivrepro.simulate`, `hivrepro.r0` and the other functions."""
        return self.run(name).scenario

    def run(self, name: str) -> Solution:
        return self._runs[self._known("scenario", name, self._runs)]

    def introduction(self) -> None:
        say(
            f"# {for_markdown(self.spec.label)}\n\n"
            f"*{for_markdown(self.spec.title)}.* {for_markdown(self.spec.citation)}"
        )

    def symbols(self, *scenarios: str) -> None:
        """The states, and the parameters with their values in these scenarios; by default the first."""
        shown = {for_markdown(label_of(name)): self.scenario(name) for name in scenarios or list(self._runs)[:1]}
        say(describe.states(self.model, {f"Start of {label}": s.initial for label, s in shown.items()}))
        say(describe.parameters(shown))

    def equations(self) -> None:
        say(describe.equations(self.model))

    def threshold(self, scenario: str = "") -> None:
        """F, V and the steps from them to R0, in numbers."""
        say(describe.threshold(self.run(scenario or next(iter(self._runs)))))

    def ending(self, scenario: str) -> None:
        say(describe.ending(self.run(scenario)))

    def measures(self, scenario: str) -> measures.Measures:
        """Every quantity that a claim can name, and that this scenario has."""
        if scenario not in self._measures:
            base = self.scenario(scenario).base
            known = next((run for run in self._runs.values() if run.scenario is base), None)
            self._measures[scenario] = measures.of_run(
                self.name, self.run(scenario), known or (Solution(base) if base else None)
            )
        return self._measures[scenario]

    def figure(self, name: str) -> None:
        """Draw one of the paper's figures. For a simulated one, also say where its run goes."""
        spec = self.spec.figures[self._known("figure", name, self.spec.figures)]
        if spec.data:
            return self._data_figure(name, spec)
        if self._what_if:
            text = "With the what-if values; the paper's own figure is in its rendered notebook."
            spec = spec.model_copy(update={"caption": text, "alt": "", "choices": ""})
        links = ", ".join(
            f"[{for_markdown(label_of(run))}]({explorer_link(f'{self.name}/{run}')})" for run in spec.runs
        )
        try:
            special = offered(self.name, "figures", name)
            plot = special(self) if callable(special) else self._general(name, spec)
            self.publish(name, spec, plot, f"In the explorer: {links}." * bool(links and self.folder))
        except (NothingToShow, SolverError) as error:
            if not self._what_if:
                raise
            return say(f"**{label_of(name)}** has nothing to show with these values: {for_markdown(str(error))}.")
        return self.ending(spec.runs[0]) if len(spec.runs) == 1 else None

    def table(self, name: str, columns: Mapping[str, str] | None = None) -> None:
        """`columns` maps headings to measures; by default, those that the paper prints in this table."""
        spec = self.spec.tables[self._known("table", name, self.spec.tables)]
        cells = tables.cells(self.project, self.name, name, columns, self._computed)
        titles = [
            self.scenario(run).title + f" ({label_of(run)})" * (run in self.spec.figures and not self._what_if)
            for run in spec.runs
        ]
        if self._what_if:
            ours = (
                [for_markdown(title), *(cell.ours for cell in row)]
                for title, *row in zip(titles, *cells.values(), strict=True)
            )
            return say(markdown_table(["Scenario", *map(for_markdown, cells)], ours))
        header = ["Scenario", *(f"{heading} {whose}" for heading in cells for whose in ("printed", "ours"))]
        by_row = list(zip(titles, *cells.values(), strict=True))
        rows = [[title, *(text for cell in row for text in (cell.printed, cell.ours))] for title, *row in by_row]
        plain = ([Printed(cell).text if Printed.is_valid(cell) else cell.strip("–") for cell in row] for row in rows)
        self.save(f"tables/{name}.csv", csv_table(header, plain))
        self.save(
            f"tables/{name}.md",
            markdown_table(list(map(for_markdown, header)), ([*map(for_markdown, row)] for row in rows)),
        )
        self.save(f"tables/{name}.tex", latex_table(header, rows, spec.caption))
        self.caption(name, spec, anchor=name, links="Each of our values that differs links to its cause.")
        linked = (
            [
                for_markdown(title),
                *(
                    text
                    for cell in row
                    for text in (for_markdown(cell.printed), self._linked(cell.ours, cell.mismatch))
                ),
            ]
            for title, *row in by_row
        )
        return say(markdown_table(list(map(for_markdown, header)), linked))

    def compare(self, place: str = "") -> None:
        """Show the numbers printed at a figure or in a section, beside ours; by default all of them."""
        rows = []
        for key, claim in ({} if self._what_if else self.project.published(self.name).numbers).items():
            if not place or place in (*claim.at, claim.section):
                printed, ours = Printed(claim.printed), float(self._computed(claim.of))
                same = "yes" if printed.matches(ours) else self._linked("no: see why", f"number/{key}")
                rows.append((for_markdown(claim.quantity), printed, printed.like(ours) if ours == ours else "–", same))
        if rows:
            say(markdown_table(["Quantity", "Printed", "Ours", "Same digits"], rows))

    def record(self) -> None:
        """Save every measure of every scenario and figure, for the ledger."""
        if not self.folder:
            return
        found = {name: self.measures(name) for name in self._runs}
        for name, figure in self.spec.figures.items():
            if len(figure.runs) > 1:
                found[name] = found.get(name, {}) | measures.of_figure([self.run(run) for run in figure.runs])
        self.save(
            "values.json", {f"{name}.{k}": value for name, values in found.items() for k, value in values.items()}
        )

    def _general(self, name: str, spec: OutputSpec) -> Plot:
        shown = [self.run(run) for run in spec.runs]
        if not shown:
            return flows.flow_diagram(next(iter(self._runs.values())).scenario)
        if spec.calibrate_to and not self._what_if:
            return runs.beside_calibrated(shown[0], Solution(scaled_runs.calibrated(self.project, self.name, name)))
        if spec.phase_plane:
            return runs.phase_portrait(shown, spec.states)
        if len(shown) == 1:
            return runs.over_time(shown[0], states=spec.states)
        return runs.by_state(
            shown, spec.states or [n for n in shown[0].model.state if all(n in r.model.state for r in shown)]
        )

    def _data_figure(self, name: str, spec: OutputSpec) -> None:
        assert spec.data
        if found := self.project.series(spec.data):
            self.publish(name, spec, observed.points(found, spec.data, self.model))
            if sources := dict.fromkeys(for_markdown(point.source) for point in found if point.source):
                say("Sources:\n\n" + "".join(f"- {source}\n" for source in sources))
        else:
            say(f"**{label_of(name)}** has no data. It appears once `config/data/{spec.data.file}` has points.", name)

    def _linked(self, text: str, mismatch: str) -> str:
        return (
            f"[{for_markdown(text)}](../index.html#{quote(f'{self.name}/{mismatch}')})"
            if mismatch
            else for_markdown(text)
        )

    def _known(self, kind: str, name: str, known: Sequence[str] | Mapping[str, object]) -> str:
        if name not in known:
            raise InputError(self.name, name, f"unknown {kind}; {suggest(name, known)}")
        return name

    def _computed(self, of: str) -> float | str:
        scenario, _, measure = of.partition(".")
        try:
            return self.measures(scenario).get(measure, float("nan"))
        except SolverError:
            if not self._what_if:
                raise
            return float("nan")
