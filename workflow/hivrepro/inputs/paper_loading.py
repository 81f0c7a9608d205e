"""From a paper's files to a checked `Paper`. What concerns folders of earlier releases ends here."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.checks.claims import check_claims
from hivrepro.inputs.checks.papers import check_outputs
from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.inputs.earlier_releases import newer_claims
from hivrepro.inputs.formats.text_file import is_file, names_beside, read_text
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_code import NO_CODE, PaperCode, code_named
from hivrepro.inputs.paper_files.claim_kinds import PublishedSpec
from hivrepro.inputs.paper_files.output_kinds import DataFigure, FormulaFigure, PastedTableSpec
from hivrepro.inputs.paper_files.pasted_tables import PastedTable, read_table
from hivrepro.inputs.paper_files.reading import completed
from hivrepro.inputs.resolving import Resolver
from hivrepro.inputs.scenario_loading import ScenarioLoader
from hivrepro.inputs.schema import validate
from hivrepro.model.formula import Formula
from hivrepro.model.parsing import parse
from hivrepro.model.scenario import Scenario


def load_paper(name: str, loader: ScenarioLoader) -> Paper:
    """Raises an InputError at the paper's first fault."""
    return _Loading(name, loader).paper()


class _Loading:
    def __init__(self, name: str, loader: ScenarioLoader) -> None:
        self.name = name
        self.loader = loader
        self.files = loader.files
        self.file = self.files.find("papers", name)
        self.spec, self.claims_in_file = loader.paper_file(name)
        if not self.spec.scenarios:
            raise InputError(self.file, "scenarios", "is empty; a paper needs at least one")
        self.scenarios = {key: loader.of_paper(f"{name}/{key}") for key in self.spec.scenarios}
        self.is_in_one_file = self._is_in_one_file()
        self.claims_file = self.file if self.is_in_one_file else self.files.find("published", name)

    def paper(self) -> Paper:
        written = self._claims_as_written()
        newer = None if self.is_in_one_file else newer_claims(self.files.copies, self.name)
        if newer:
            written = newer.with_formulas(written)

        data_files = self._data_files()
        tables = self._pasted_tables(written, data_files)
        cells = {key: claim for table in tables.values() for key, claim in table.claims.items()}
        published = completed(written, cells, list(self.scenarios))
        code = self._code()
        closed_forms = [measure for measure, kind in code.measures.items() if kind == "number"]
        first, *_ = self.scenarios.values()

        unresolved = Paper(
            name=self.name,
            spec=self.spec,
            published=published,
            scenarios=self.scenarios,
            borrowed=self._borrowed(published, code),
            vocabularies={
                key: Vocabulary(scenario, published.definitions, closed_forms)
                for key, scenario in self.scenarios.items()
            },
            tables=tables,
            code=code,
            assumptions=_assumptions(code, first),
            file=self.file,
            claims_file=self.claims_file,
            data_files=data_files,
            snapshot_file=self._snapshot_file(code),
        )
        resolver = Resolver(unresolved)
        check_outputs(resolver)
        check_claims(resolver)
        return replace(unresolved, claims=resolver.claims(newer), quoted=resolver.quoted())

    def _is_in_one_file(self) -> bool:
        if self.claims_in_file or self.name in self.files.outside:
            return True
        title = self.spec.title
        is_ours = bool(title) and title == code_named(self.name).title  # Then its claims must not go missing.
        return not is_ours and not self.files.find("published", self.name).exists()

    def _claims_as_written(self) -> PublishedSpec:
        if not self.is_in_one_file:
            return validate(PublishedSpec, read_yaml(self.claims_file), self.claims_file)
        separate = self.files.own("published").get(self.name)
        if self.claims_in_file and separate and self.name not in self.files.outside:
            raise InputError(
                separate, "", f"papers/{self.name} holds claims too; keep them all in one of the two files"
            )
        return self.claims_in_file or PublishedSpec()

    def _code(self) -> PaperCode:
        """A user's paper has none, even if its file has the name of one of ours."""
        code = code_named(self.name)
        first, *_ = self.scenarios.values()
        has_its_model = first.model.state.keys() >= set(code.states)
        is_that_paper = self.spec.title == code.title or not self.is_in_one_file
        return code if has_its_model and is_that_paper else NO_CODE

    def _borrowed(self, published: PublishedSpec, code: PaperCode) -> dict[str, Scenario]:
        """Its bases in other papers, and the starts that its variants and its code name."""
        borrowed = {base.name: base for scenario in self.scenarios.values() for base in scenario.lineage}
        for key, variant in published.variants.items():
            if variant.start:
                borrowed[variant.start] = self.loader.of_paper(variant.start, self.claims_file, f"variants.{key}.start")
        borrowed |= {name: self.loader.of_paper(name, self.file) for name in code.borrows}
        return {name: scenario for name, scenario in borrowed.items() if not name.startswith(f"{self.name}/")}

    def _data_files(self) -> dict[str, Path]:
        paths = {}
        for name, output in (self.spec.figures | self.spec.tables).items():
            if isinstance(output, DataFigure):
                paths[name] = self.files.find_file("data", output.data.file)
            elif isinstance(output, FormulaFigure) and output.points:
                paths[name] = self._data_file(output.points, f"figures.{name}.points")
            elif isinstance(output, PastedTableSpec) and output.file:
                paths[name] = self._data_file(output.file, f"tables.{name}.file")
        return paths

    def _data_file(self, name: str, key: str) -> Path:
        """By a path from the paper's file, or else in data/."""
        for path in (self.file.parent / name.replace("\\", "/"), self.loader.folder / "data" / name):
            if is_file(path):
                return path
        near = suggest(Path(name).name, names_beside(self.file, "*.[cCtT][sS][vV]"))
        raise InputError(self.file, key, f"there is no file {shorten(name)} beside this one or in data/; {near}")

    def _pasted_tables(self, written: PublishedSpec, data_files: dict[str, Path]) -> dict[str, PastedTable]:
        tables = {}
        for name, spec in self.spec.tables.items():
            if isinstance(spec, PastedTableSpec):
                file = data_files[name] if spec.file else self.file
                text = read_text(file) if spec.file else spec.csv
                tables[name] = read_table(name, spec, text, self.scenarios, written.definitions, file)
        return tables

    def _snapshot_file(self, code: PaperCode) -> Path:
        own = self.loader.folder / "snapshots" / f"{self.name}.json"
        return own if code is NO_CODE else self.files.find_file("snapshots", own.name)


def _assumptions(code: PaperCode, scenario: Scenario) -> dict[str, Formula]:
    """One that names a parameter which an edited model has lost says nothing of that model."""
    assumptions = {}
    for text in code.assumed:
        with suppress(ValueError):
            assumptions[text] = parse(text, known=scenario.parameters)
    return assumptions
