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
from hivrepro.present.plots.style import NothingToShow, Plot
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

        self._what_if = None
        values = self._what_if_values()
        if values:
            self._what_if = WhatIf(self.project, paper, values)
            scenarios = self._what_if.scenarios
            self.folder = None

        in_order = {name: scenarios[name] for name in self.spec.scenarios}
        self._computed = Computed(self.project, paper, in_order)
        self._runs = self._computed.runs
        self._first_run = next(iter(self._runs))

    def what_if(self, *in_full: str) -> None:
        """In a what-if, say so, and show R0 and the equilibria beside those from the printed parameters."""
        if self._what_if:
            say(self._what_if.banner(self._runs, in_full))

    def scenario(self, name: str) -> Scenario:
        """For `hivrepro.simulate`, `hivrepro.r0` and the other functions."""
        return self.run(name).scenario

    def run(self, name: str) -> Solution:
        self._require_known("scenario", name, self._runs)
        return self._runs[name]

    def introduction(self) -> None:
        source = for_markdown(self.spec.citation)
        if self.spec.title:
            source = f"*{for_markdown(self.spec.title)}.* {source}"
        say(f"# {for_markdown(self.spec.label)}\n\n{source}")

    def findings(self) -> None:
        """How many printed numbers come out, and those that differ most. A what-if has no findings."""
        numbers = self._computed.published.numbers
        if self._what_if or not numbers:
            return

        same = 0
        differing = []
        for key in numbers:
            cell = tables.number_cell(self._computed, key)
            if not cell.mismatch:
                same += 1
            elif cell.ours != tables.NOT_PRINTED:
                differing.append(key)
        say(
            f"## Findings\n\n**{same} of the {len(numbers)} printed numbers** come out at their printed digits from "
            "the printed parameters. [The ledger](../ledger.html) has every claim with its verdict."
        )

        if differing:
            differing.sort(key=self._relative_difference, reverse=True)
            is_cut_short = len(differing) > _MOST_MISMATCHES_AT_THE_TOP
            say("These differ most:" if is_cut_short else "These differ:")
            self._say_numbers(differing[:_MOST_MISMATCHES_AT_THE_TOP])

    def symbols(self, *scenarios: str) -> None:
        """The states, and the parameters with their values in these scenarios; by default the first."""
        shown = {}
        starts = {}
        for name in scenarios or [self._first_run]:
            label = for_markdown(label_of(name))
            shown[label] = self.scenario(name)
            starts[f"Start of {label}"] = shown[label].initial
        say(describe.states(self.model, starts))
        say(describe.parameters(shown))

    def equations(self) -> None:
        say(describe.equations(self.model))

    def threshold(self, scenario: str = "") -> None:
        """F, V and the steps from them to R0, in numbers."""
        run = self.run(scenario or self._first_run)
        say(describe.threshold(run))

    def ending(self, scenario: str) -> None:
        say(describe.ending(self.run(scenario)))

    def measures(self, scenario: str) -> Measures:
        """Every measure that a claim can name, and that this scenario has."""
        self._require_known("scenario", scenario, self._runs)
        return self._computed.measures(scenario)

    def figure(self, name: str) -> None:
        """Draw one of the paper's figures. For a simulated one, also say where its run goes."""
        self._require_known("figure", name, self.spec.figures)
        spec = self.spec.figures[name]
        if spec.data:
            self._data_figure(name, spec)
            return
        if self._what_if:
            caption = f"Drawn with the what-if values. With the printed ones it shows: {spec.caption}"
            spec = spec.model_copy(update={"caption": caption, "alt": "", "choices": ""})

        try:
            self.publish(name, spec, self._plot(name), self._explorer_links(spec))
        except (NothingToShow, SolverError) as error:
            if not self._what_if:
                raise InputError(self.project.file("papers", self.name), f"figures.{name}", str(error)) from None
            say(f"**{label_of(name)}** has nothing to show with these values: {for_markdown(str(error))}.")
            return
        if len(spec.runs) == 1 and not spec.against:
            self.ending(spec.runs[0])

    def table(self, name: str, columns: Mapping[str, str] | None = None) -> None:
        """Show one of the paper's tables. `columns` maps headings to measures; by default, those that it prints."""
        self._require_known("table", name, self.spec.tables)
        spec = self.spec.tables[name]
        if spec.is_pasted:
            table = tables.pasted_table(self.project, self._computed, name)
        else:
            labels = [self._row_label(run) for run in spec.runs]
            table = tables.table_of_runs(self._computed, name, labels, columns)

        if not self._what_if:
            self._save_table(name, spec, table)
            self.caption(name, spec, anchor=name, links="Each cell has the printed value, and below it ours.")

        headings = [table.corner or "Row", *table.columns]
        rows = []
        for label, cells in table.rows:
            rows.append([for_markdown(label), *map(self._shown_in_cell, cells)])
        say_table([for_markdown(heading) for heading in headings], rows)

    def compare(self, place: str = "") -> None:
        """Show the numbers printed at a figure or in a section, beside ours; by default all outside pasted tables."""
        if self._what_if:
            return
        numbers = self._computed.published.numbers
        if place:
            keys = [key for key, claim in numbers.items() if place in claim.at or place == claim.section]
        else:
            pasted: set[str] = set()
            for table in self.project.pasted_tables(self.name).values():
                pasted.update(table.claims)
            keys = [key for key in numbers if key not in pasted]
        self._say_numbers(keys)

    def record(self) -> None:
        """Save every measure of every scenario, and our value for every claim."""
        if self.folder:
            self.save("values.json", self._computed.everything())

    def _what_if_values(self) -> dict[str, Any]:
        """The values that the notebook gives to parameters of the model: by their own names, or in `what_if`."""
        parameters = self.project.parameters_of(self.name)
        other_settings = ("paper", "what_if", *offered(self.name, "figures", "SETTINGS", ()))
        self.refuse_unknown([*parameters, *other_settings])

        values = self.values_of([name for name in parameters if name not in other_settings])
        values.update(self.settings.get("what_if", {}))
        for name in values:
            if name not in parameters:
                raise InputError("parameters", f"what_if.{name}", f"no such parameter; {suggest(name, parameters)}")
        if values and IN_BUILD in os.environ:
            raise InputError("parameters", listing(values), "a build takes the printed values; set this back to None")
        return values

    def _relative_difference(self, key: str) -> float:
        ours = self._computed.number(key).value
        printed = self._computed.published.numbers[key].as_printed().value
        return abs(ours / (printed or 1) - 1)

    def _plot(self, name: str) -> Plot:
        """By the paper's own function of that name, if it has one."""
        papers_own = offered(self.name, "figures", name)
        if callable(papers_own):
            return papers_own(self)
        return paper_figure(self.project, self._computed, name, is_what_if=bool(self._what_if))

    def _explorer_links(self, spec: OutputSpec) -> str:
        if not spec.runs or not self.folder:
            return ""
        links = []
        for run in spec.runs:
            address = explorer_link(f"{self.name}/{run}")
            links.append(f"[{for_markdown(label_of(run))}]({address})")
        return f"In the explorer: {', '.join(links)}."

    def _data_figure(self, name: str, spec: OutputSpec) -> None:
        assert spec.data
        points = self.project.series(spec.data)
        if not points:
            say(f"**{label_of(name)}** has no data. It appears once `config/data/{spec.data.file}` has points.", name)
            return
        self.publish(name, spec, observed.points(points, spec.data, self.model))

        sources = dict.fromkeys(for_markdown(point.source) for point in points if point.source)
        if sources:
            items = "".join(f"- {source}\n" for source in sources)
            say(f"Sources:\n\n{items}")

    def _row_label(self, run: str) -> str:
        title = self.scenario(run).title
        if run in self.spec.figures and not self._what_if:
            return f"{title} ({label_of(run)})"
        return title

    def _save_table(self, name: str, spec: OutputSpec, table: tables.Table) -> None:
        """Save it as CSV, Markdown and LaTeX, with two columns for each of its own: printed and ours."""
        header = [table.corner]
        for heading in table.columns:
            header += [f"{heading} printed", f"{heading} ours"]
        rows = []
        for label, cells in table.rows:
            row = [label]
            for cell in cells:
                row += [cell.printed, cell.ours]
            rows.append(row)

        csv_rows = [[label, *map(_for_csv, values)] for label, *values in rows]
        markdown_header = [for_markdown(heading) for heading in header]
        markdown_rows = [list(map(for_markdown, row)) for row in rows]
        self.save(f"tables/{name}.csv", csv_table(header, csv_rows))
        self.save(f"tables/{name}.md", markdown_table(markdown_header, markdown_rows))
        self.save(f"tables/{name}.tex", latex_table(header, rows, spec.caption))

    def _shown_in_cell(self, cell: tables.Cell) -> str:
        """The printed value and ours. A what-if has only ours."""
        if self._what_if:
            return cell.ours
        if cell == tables.Cell():
            return tables.NOT_PRINTED
        ours = for_markdown(cell.ours)
        if cell.mismatch:
            ours = self._link_to_ledger(f"≠ {cell.ours}", cell.mismatch)
        return f"{for_markdown(cell.printed)} *{ours}*"

    def _say_numbers(self, keys: list[str]) -> None:
        rows = []
        for key in keys:
            claim = self._computed.published.numbers[key]
            cell = tables.number_cell(self._computed, key)
            if not cell.mismatch:
                same_digits = "yes"
            elif cell.ours == tables.NOT_PRINTED:
                same_digits = self._link_to_ledger("no value: see why", cell.mismatch)
            else:
                same_digits = self._link_to_ledger("no: see why", cell.mismatch)
            run = for_markdown(label_of(claim.scenario))
            rows.append((for_markdown(claim.quantity), run, cell.printed, cell.ours, same_digits))
        if rows:
            say_table(["Quantity", "Run", "Printed", "Ours", "Same digits"], rows)

    def _link_to_ledger(self, text: str, key: str) -> str:
        anchor = quote(f"{self.name}/{key}")
        return f"[{for_markdown(text)}](../ledger.html#{anchor})"

    def _require_known(self, kind: str, name: str, known: Collection[str]) -> None:
        if name not in known:
            raise InputError(self.name, name, f"unknown {kind}; {suggest(name, known)}")


def _for_csv(cell: str) -> str:
    """A number as a spreadsheet reads it, and an empty cell in place of a dash."""
    if Printed.is_valid(cell):
        return Printed(cell).text
    return cell.strip(tables.NOT_PRINTED)
