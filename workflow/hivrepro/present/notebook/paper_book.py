"""The book of one paper: its runs, figures and tables by name, and the values that it leaves for the ledger."""

import os
from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hivrepro import outputs
from hivrepro.analysis.solution import Solution
from hivrepro.audit.computed import Computed, Measures
from hivrepro.audit.judge import judge
from hivrepro.errors import InputError, SolverError, suggest, warn
from hivrepro.inputs.checks.notebook_parameters import IN_BUILD
from hivrepro.inputs.paper_files.output_kinds import Captioned, DataFigure, FormulaFigure
from hivrepro.inputs.project import Project
from hivrepro.inputs.what_if import WhatIf
from hivrepro.model.scenario import Scenario
from hivrepro.present import table_cells
from hivrepro.present.ledger import saved
from hivrepro.present.ledger.records import records_of
from hivrepro.present.ledger.rows import Row
from hivrepro.present.notebook import confirmation, describe, findings, paper_tables, worked
from hivrepro.present.notebook.book import Book, Settings, explorer_link
from hivrepro.present.notebook.display import say, say_folded
from hivrepro.present.notebook.own_pages import own_figures
from hivrepro.present.notebook.paper_figures import paper_figure
from hivrepro.present.notebook.what_if import banner
from hivrepro.present.notebook.yaml_source import figure_as_yaml
from hivrepro.present.plots.style import NothingToShow, Plot, nothing_to_show
from hivrepro.present.words.on_models import on_paper
from hivrepro.text import code_block, for_markdown, label_of, listing

if TYPE_CHECKING:  # Matplotlib must be loaded by way of present/plots.
    from matplotlib.figure import Figure


class PaperBook(Book):
    """A value in `settings` for a parameter of the paper's model makes this a what-if, which saves to `what_if_dir`."""

    def __init__(self, paper: str, settings: Settings | None = None) -> None:
        super().__init__(paper, settings)
        known = self.project.files.names("papers")
        if paper not in known:
            raise InputError("parameters", "paper", f"unknown paper '{paper}'; {suggest(str(paper), known)}")
        self.name = paper
        self.paper = self.project.paper(paper)
        self.spec = self.paper.spec
        scenarios = self.paper.scenarios
        self.model = next(iter(scenarios.values())).model

        self._what_if = None
        values = self._what_if_values()
        if values:
            self._what_if = WhatIf(self.project, paper, values)
            scenarios = self._what_if.scenarios
            folder = self.settings.get("what_if_dir")
            self.folder = Path(folder) if folder else None

        in_order = {name: scenarios[name] for name in self.spec.scenarios}
        self._computed = Computed(self.paper, in_order)
        self._runs = self._computed.runs
        self._first_run = next(iter(self._runs))

    def what_if(self, *in_full: str) -> None:
        """In a what-if, say so, and show R0 and the equilibria beside those from the printed parameters."""
        if self._what_if:
            say(banner(self._what_if, self._runs, in_full))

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
        """Which conclusions stand, and how near the printed numbers come out. A what-if has no findings."""
        if not self._what_if and self._rows:
            say(findings.findings(self._rows, self.name, self.spec.label))

    def values(self, *scenarios: str) -> dict[str, dict[str, Any]]:
        """Plain values of these scenarios, for a notebook's own calculation. It also shows them as code to copy."""
        values = {name: self._plain_values(name) for name in scenarios}
        code = code_block(worked.as_python(values), "python")
        say(f"To work without hivrepro, copy this in place of the cell above:\n\n{code}")
        return values

    def agreeing(self, what: str) -> AbstractContextManager[None]:
        """For a `with` block of assertions. They fail the notebook, unless its model or runs are no longer ours."""
        return worked.agreeing(what, self._has_our_runs, is_what_if=bool(self._what_if))

    def confirm(
        self,
        finding: str,
        ours: Mapping[str, float] | None = None,
        printed: Mapping[str, float] | None = None,
        nearly: Mapping[str, float] | None = None,
        holds: Any = True,
    ) -> None:
        """Hold a finding to the cells above. A what-if, or an edited paper, has other numbers and is not held.

        `ours` has, by key, every value of ours that the finding quotes. `printed` has the printed numbers that it says
        a change gives, and `nearly` those that it gives to a unit of the last digit. `holds` is what else it says.
        """
        if self._has_our_runs and self.paper.published == self._shipped.paper(self.name).published:
            say(confirmation.confirmed(self._computed, finding, ours or {}, printed or {}, nearly or {}, holds))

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
        for note in on_paper(self.paper):
            say(for_markdown(note))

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
        if isinstance(spec, DataFigure):
            self._data_figure(name, spec)
            return
        if self._what_if:
            caption = f"A what-if, with {self._what_if.described}. With the printed values it shows: {spec.caption}"
            spec = spec.model_copy(update={"caption": caption, "alt": "", "choices": ""})

        try:
            self.publish(name, spec, self._plot(name), self._explorer_links(spec))
        except (NothingToShow, SolverError) as error:
            if not self._what_if:
                raise InputError(self.project.files.find("papers", self.name), f"figures.{name}", str(error)) from None
            reason = f"It has nothing to show with these values: {error}."
            self.publish(name, spec.model_copy(update={"caption": reason}), nothing_to_show())
            return
        is_against_a_parameter = isinstance(spec, FormulaFigure) and spec.against
        if len(spec.runs) == 1 and not is_against_a_parameter:
            self.ending(spec.runs[0])
        self._say_source(name)

    def draw(self, name: str) -> "Figure":
        """One of the paper's figures as a Matplotlib figure, to restyle. Nothing is shown or saved."""
        self._require_known("figure", name, self.spec.figures)
        return self._plot(name).figure

    def table(self, name: str, columns: Mapping[str, str] | None = None) -> None:
        """Show one of the paper's tables. `columns` maps headings to measures; by default, those that it prints."""
        self._require_known("table", name, self.spec.tables)
        spec = self.spec.tables[name]
        if name in self.paper.tables:
            table = table_cells.pasted_table(self._computed, name)
        else:
            labels = [self._row_label(run) for run in spec.runs]
            table = table_cells.table_of_runs(self._computed, name, labels, columns)

        notes = []
        if self._what_if:
            table = table.without_printed()
            spec = spec.model_copy(update={"caption": f"A what-if, with {self._what_if.described}. {spec.caption}"})
        else:
            notes = paper_tables.notes_of(table, self._rows)
        self.save(outputs.TABLE.format(name=name, format="csv"), paper_tables.as_csv(table))
        self.save(
            outputs.TABLE.format(name=name, format="md"),
            paper_tables.as_markdown(table, notes, lambda row: f"../{findings.address(row)}"),
        )
        self.save(
            outputs.TABLE.format(name=name, format="tex"),
            paper_tables.as_latex(table, spec.caption, f"{self.name}-{name}", notes),
        )

        caption = f"{spec.caption} {paper_tables.key_of(table)}".strip()
        self.caption(name, spec.model_copy(update={"caption": caption}), anchor=name)
        say(paper_tables.as_markdown(table, notes, findings.address))
        if name in self.paper.tables:
            say(f"We {for_markdown(self.paper.tables[name].account)}.")

    def compare(self, place: str = "") -> None:
        """Show the numbers printed at a figure or in a section, beside ours; by default all outside pasted tables."""
        if self._what_if:
            return
        numbers = self._computed.published.numbers
        if place:
            keys = [key for key, claim in numbers.items() if place in claim.at or place == claim.section]
        else:
            pasted: set[str] = set()
            for table in self.paper.tables.values():
                pasted.update(table.claims)
            keys = [key for key in numbers if key not in pasted]
        rows = [row for row in self._rows if row.kind == "number" and row.key in keys]
        if rows:
            say(findings.numbers_table(rows))

    def record(self) -> None:
        """Save every measure of every scenario, our value for every claim, and the captions."""
        if self.folder and not self._what_if:
            records = records_of(self._computed, judge(self.paper, ("number", "outcome"), self._computed))
            values = self._computed.all_measures() | {"claims": saved.of_values(records), "captions": self.captions}
            self.save(outputs.VALUES, values)

    def _what_if_values(self) -> dict[str, Any]:
        """The values that the notebook gives to parameters of the model: by their own names, or in `what_if`."""
        parameters = self.paper.parameters
        other_settings = ("paper", "what_if", "what_if_dir", *self.paper.code.figure_settings)
        self.refuse_unknown([*parameters, *other_settings])

        values = self.values_of([name for name in parameters if name not in other_settings])
        values.update(self.settings.get("what_if", {}))
        for name in values:
            if name not in parameters:
                raise InputError("parameters", f"what_if.{name}", f"no such parameter; {suggest(name, parameters)}")
        if values and IN_BUILD in os.environ and "what_if_dir" not in self.settings:
            raise InputError(
                "parameters",
                listing(values),
                "a build takes the printed values; set this back to None, and see `what_ifs` in config.yaml",
            )
        return values

    @cached_property
    def _has_our_runs(self) -> bool:
        in_force = worked.checksum_of([run.scenario for run in self._runs.values()])
        return self.paper.code.worked_examples in ("", in_force)

    @cached_property
    def _rows(self) -> list[Row]:
        return findings.rows_so_far(self._computed)

    @cached_property
    def _shipped(self) -> Project:
        return self.project if self.project.files.is_shipped else Project()

    def _plain_values(self, name: str) -> dict[str, Any]:
        """What a user's edit has taken out of the model or the paper comes from ours, since the cells still name it."""
        values: dict[str, Any] = {}
        if self.name in self._shipped.papers and name in self._shipped.paper(self.name).spec.scenarios:
            values = worked.values_of(self._shipped.scenario(f"{self.name}/{name}"))
        if values and name not in self._runs:
            return values
        own = worked.values_of(self.scenario(name))
        return values | own | {"start": values.get("start", {}) | own["start"]}

    def _say_source(self, name: str) -> None:
        if self._what_if:  # The file does not have its values.
            return
        blocks = [code_block(figure_as_yaml(self.project, self.name, name), "yaml")]
        if name in own_figures(self.paper):
            blocks.append(f"It is drawn by the function `{name}` in `hivrepro/papers/{self.name}/figures.py`.")
        blocks.append(f'To restyle it: `figure = book.draw("{name}")`.')
        file = self.project.files.find("papers", self.name).name
        say_folded(f"What made {label_of(name)}, in {file}", "\n\n".join(blocks))

    def _plot(self, name: str) -> Plot:
        """By the paper's own function of that name, if it has one."""
        own = own_figures(self.paper).get(name)
        return paper_figure(self.project, self._computed, name, bool(self._what_if), own(self) if own else None)

    def _explorer_links(self, spec: Captioned) -> str:
        if not spec.runs or not self.folder or self._what_if:
            return ""
        links = []
        for run in spec.runs:
            address = explorer_link(f"{self.name}/{run}")
            links.append(f"[{for_markdown(label_of(run))}]({address})")
        return f"In the explorer: {', '.join(links)}."

    def _data_figure(self, name: str, spec: DataFigure) -> None:
        points = self.paper.series(name, tell=warn)
        if not points:
            say(f"**{label_of(name)}** has no data. It appears once `config/data/{spec.data.file}` has points.", name)
            return
        self.publish(name, spec, self._plot(name))

        sources = dict.fromkeys(for_markdown(point.source) for point in points if point.source)
        if sources:
            items = "".join(f"- {source}\n" for source in sources)
            say(f"Sources:\n\n{items}")
        self._say_source(name)

    def _row_label(self, run: str) -> str:
        scenario = self.scenario(run)
        title = scenario.short_name if scenario.title == scenario.name else scenario.title
        if run in self.spec.figures and not self._what_if:
            return f"{title} ({label_of(run)})"
        return title

    def _require_known(self, kind: str, name: str, known: Collection[str]) -> None:
        if name not in known:
            raise InputError(self.name, name, f"unknown {kind}; {suggest(name, known)}")
