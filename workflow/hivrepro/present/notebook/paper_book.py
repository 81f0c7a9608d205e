"""The book of one paper: its runs, figures and tables by name, and the values that it leaves for the ledger."""

import os
from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import quote

from hivrepro.analysis.solution import Solution
from hivrepro.audit import tables
from hivrepro.audit.computed import Computed
from hivrepro.audit.measures import Measures
from hivrepro.errors import InputError, SolverError, suggest
from hivrepro.inputs.checks.notebook_parameters import IN_BUILD
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.schema import OutputSpec
from hivrepro.model.scenario import Scenario
from hivrepro.plugins import offered
from hivrepro.present.notebook import describe
from hivrepro.present.notebook.book import Book, Settings, explorer_link
from hivrepro.present.notebook.display import say, say_table
from hivrepro.present.notebook.paper_figures import paper_figure
from hivrepro.present.notebook.what_if import WhatIf
from hivrepro.present.plots import observed
from hivrepro.present.plots.style import NothingToShow
from hivrepro.text import csv_table, for_markdown, label_of, latex_table, listing, markdown_table

_MOST_MISMATCHES_AT_THE_TOP = 8


class PaperBook(Book):
    """A value in `settings` for a parameter of the paper's model makes this a what-if, which saves nothing."""

    def __init__(self, paper: str, settings: Settings | None = None) -> None:
        super().__init__(paper, settings)
        known = self.project.files.names("papers")
        if paper not in known:
            raise InputError("parameters", "paper", f"unknown paper '{paper}'; {suggest(str(paper), known)}")
        self.name = paper
        self.spec = self.project.paper(paper)
        scenarios = self.project.scenarios_of(paper)
        self.model = next(iter(scenarios.values())).model
        values = self._what_if_values([name for scenario in scenarios.values() for name in scenario.parameters])
        self._what_if = WhatIf(self.project, paper, values) if values else None
        if self._what_if:
            scenarios = self._what_if.scenarios
            self.folder = None
        self._computed = Computed(self.project, paper, {name: scenarios[name] for name in self.spec.scenarios})
        self._runs = self._computed.runs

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
        title = f"*{for_markdown(self.spec.title)}.* " if self.spec.title else ""
        say(f"# {for_markdown(self.spec.label)}\n\n{title}{for_markdown(self.spec.citation)}")

    def findings(self) -> None:
        """How many printed numbers come out, and the first that do not. A what-if has no findings."""
        numbers = self._computed.published.numbers
        if self._what_if or not numbers:
            return
        cells = {key: tables.number_cell(self._computed, key) for key in numbers}
        missed = [key for key, cell in cells.items() if cell.mismatch and cell.ours != tables.NOT_PRINTED]
        same = sum(not cell.mismatch for cell in cells.values())
        say(
            f"## Findings\n\n**{same} of the {len(numbers)} printed numbers** come out at their printed digits from "
            "the printed parameters. [The ledger](../ledger.html) has every claim with its verdict."
        )
        if missed:
            missed.sort(
                key=lambda key: -abs(self._computed.number(key).value / (numbers[key].as_printed().value or 1) - 1)
            )
            say("These differ most:" if len(missed) > _MOST_MISMATCHES_AT_THE_TOP else "These differ:")
            self._say_numbers(missed[:_MOST_MISMATCHES_AT_THE_TOP])

    def symbols(self, *scenarios: str) -> None:
        """The states, and the parameters with their values in these scenarios; by default the first."""
        shown = {for_markdown(label_of(name)): self.scenario(name) for name in scenarios or list(self._runs)[:1]}
        say(describe.states(self.model, {f"Start of {label}": own.initial for label, own in shown.items()}))
        say(describe.parameters(shown))

    def equations(self) -> None:
        say(describe.equations(self.model))

    def threshold(self, scenario: str = "") -> None:
        """F, V and the steps from them to R0, in numbers."""
        say(describe.threshold(self.run(scenario or next(iter(self._runs)))))

    def ending(self, scenario: str) -> None:
        say(describe.ending(self.run(scenario)))

    def measures(self, scenario: str) -> Measures:
        """Every measure that a claim can name, and that this scenario has."""
        return self._computed.measures(self._known("scenario", scenario, self._runs))

    def figure(self, name: str) -> None:
        """Draw one of the paper's figures. For a simulated one, also say where its run goes."""
        spec = self.spec.figures[self._known("figure", name, self.spec.figures)]
        if spec.data:
            self._data_figure(name, spec)
            return
        if self._what_if:
            caption = f"Drawn with the what-if values. With the printed ones it shows: {spec.caption}"
            spec = spec.model_copy(update={"caption": caption, "alt": "", "choices": ""})
        try:
            special = offered(self.name, "figures", name)
            plot = (
                special(self)
                if callable(special)
                else paper_figure(self.project, self._computed, name, bool(self._what_if))
            )
            self.publish(name, spec, plot, self._explorer_links(spec))
        except (NothingToShow, SolverError) as error:
            if not self._what_if:
                raise InputError(self.project.file("papers", self.name), f"figures.{name}", str(error)) from None
            say(f"**{label_of(name)}** has nothing to show with these values: {for_markdown(str(error))}.")
            return
        if len(spec.runs) == 1 and not spec.against:
            self.ending(spec.runs[0])

    def table(self, name: str, columns: Mapping[str, str] | None = None) -> None:
        """`columns` maps headings to measures; by default, those that the paper prints in this table."""
        spec = self.spec.tables[self._known("table", name, self.spec.tables)]
        if spec.is_pasted:
            table = tables.pasted_table(self.project, self._computed, name)
        else:
            table = tables.table_of_runs(self._computed, name, [self._row_label(run) for run in spec.runs], columns)
        header = [for_markdown(heading) for heading in (table.corner or "Row", *table.columns)]
        if self._what_if:
            say_table(header, ([for_markdown(label), *(cell.ours for cell in cells)] for label, cells in table.rows))
            return
        self._save_table(name, spec, table)
        self.caption(name, spec, anchor=name, links="Each cell has the printed value, and below it ours.")
        say_table(header, ([for_markdown(label), *map(self._both_values, cells)] for label, cells in table.rows))

    def compare(self, place: str = "") -> None:
        """Show the numbers printed at a figure or in a section, beside ours; by default all outside pasted tables."""
        pasted = {key for table in self.project.pasted_tables(self.name).values() for key in table.claims}
        numbers = {} if self._what_if else self._computed.published.numbers
        if place:
            self._say_numbers([key for key, claim in numbers.items() if place in (*claim.at, claim.section)])
        else:
            self._say_numbers([key for key in numbers if key not in pasted])

    def record(self) -> None:
        """Save every measure of every scenario, and our value for every claim."""
        if self.folder:
            self.save("values.json", self._computed.everything())

    def _what_if_values(self, parameters: list[str]) -> dict[str, Any]:
        own = ("paper", "what_if", *offered(self.name, "figures", "SETTINGS", ()))
        self.refuse_unknown([*dict.fromkeys(parameters), *own])
        values = self.values_of([name for name in parameters if name not in own]) | dict(
            self.settings.get("what_if", {})
        )
        for name in values.keys() - set(parameters):
            raise InputError("parameters", f"what_if.{name}", f"no such parameter; {suggest(name, parameters)}")
        if values and IN_BUILD in os.environ:
            raise InputError("parameters", listing(values), "a build takes the printed values; set this back to None")
        return values

    def _explorer_links(self, spec: OutputSpec) -> str:
        links = [f"[{for_markdown(label_of(run))}]({explorer_link(f'{self.name}/{run}')})" for run in spec.runs]
        return f"In the explorer: {', '.join(links)}." if links and self.folder else ""

    def _data_figure(self, name: str, spec: OutputSpec) -> None:
        assert spec.data
        found = self.project.series(spec.data)
        if not found:
            say(f"**{label_of(name)}** has no data. It appears once `config/data/{spec.data.file}` has points.", name)
            return
        self.publish(name, spec, observed.points(found, spec.data, self.model))
        if sources := dict.fromkeys(for_markdown(point.source) for point in found if point.source):
            say("Sources:\n\n" + "".join(f"- {source}\n" for source in sources))

    def _row_label(self, run: str) -> str:
        title = self.scenario(run).title
        return f"{title} ({label_of(run)})" if run in self.spec.figures and not self._what_if else title

    def _save_table(self, name: str, spec: OutputSpec, table: tables.Table) -> None:
        header = [table.corner, *(f"{heading} {whose}" for heading in table.columns for whose in ("printed", "ours"))]
        rows = [[label, *(text for cell in cells for text in (cell.printed, cell.ours))] for label, cells in table.rows]
        plain = ([label, *map(_for_csv, cells)] for label, *cells in rows)
        escaped = [list(map(for_markdown, row)) for row in (header, *rows)]
        self.save(f"tables/{name}.csv", csv_table(header, plain))
        self.save(f"tables/{name}.md", markdown_table(escaped[0], escaped[1:]))
        self.save(f"tables/{name}.tex", latex_table(header, rows, spec.caption))

    def _both_values(self, cell: tables.Cell) -> str:
        if cell == tables.Cell():
            return tables.NOT_PRINTED
        ours = self._linked(f"≠ {cell.ours}", cell.mismatch) if cell.mismatch else for_markdown(cell.ours)
        return f"{for_markdown(cell.printed)} *{ours}*"

    def _say_numbers(self, keys: list[str]) -> None:
        rows = []
        for key in keys:
            claim, cell = self._computed.published.numbers[key], tables.number_cell(self._computed, key)
            answer = "no value: see why" if cell.ours == tables.NOT_PRINTED else "no: see why"
            same = self._linked(answer, cell.mismatch) if cell.mismatch else "yes"
            rows.append(
                (for_markdown(claim.quantity), for_markdown(label_of(claim.scenario)), cell.printed, cell.ours, same)
            )
        if rows:
            say_table(["Quantity", "Run", "Printed", "Ours", "Same digits"], rows)

    def _linked(self, text: str, mismatch: str) -> str:
        return f"[{for_markdown(text)}](../ledger.html#{quote(f'{self.name}/{mismatch}')})"

    def _known(self, kind: str, name: str, known: Collection[str]) -> str:
        if name not in known:
            raise InputError(self.name, name, f"unknown {kind}; {suggest(name, known)}")
        return name


def _for_csv(cell: str) -> str:
    return Printed(cell).text if Printed.is_valid(cell) else cell.strip(tables.NOT_PRINTED)
