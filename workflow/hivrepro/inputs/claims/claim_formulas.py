"""A paper's formulas, each read in its own scenario. A fault names its file and its key."""

from collections.abc import Iterator
from contextlib import contextmanager

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.claims.vocabulary import DefinitionError, Vocabulary
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.formula import CONDITIONS, Formula, as_number
from hivrepro.plugins import offered


class Formulas:
    def __init__(self, project: Project, paper: str) -> None:
        self.project = project
        self.paper = paper
        self.published = project.published(paper)
        papers_own_measures = offered(paper, "measures", "MEASURES", {})
        self.closed_forms = [name for name, kind in papers_own_measures.items() if kind == "number"]
        self._vocabularies: dict[str, Vocabulary] = {}

    def vocabulary(self, name: str) -> Vocabulary:
        """That of one of the paper's scenarios."""
        if name not in self._vocabularies:
            scenario = self.project.scenario(f"{self.paper}/{name}")
            self._vocabularies[name] = Vocabulary(scenario, self.published.definitions, self.closed_forms)
        return self._vocabularies[name]

    def of_number(self, key: str) -> Formula:
        claim = self.published.numbers[key]
        if not claim.formula:
            return self.vocabulary(claim.scenario).measure(claim.measure)
        vocabulary = self._vocabulary_for(f"numbers.{key}", claim)
        file, place = self._where_written(key, claim)
        with self.blaming(file, place):
            return as_number(vocabulary.formula(claim.formula))

    def of_statement(self, key: str, part: str, claim: ClaimSpec) -> Formula:
        """`part` is holds or given."""
        vocabulary = self._vocabulary_for(f"statements.{key}", claim)
        with self.blaming(self.project.file("published", self.paper), f"statements.{key}.{part}"):
            formula = vocabulary.formula(getattr(claim, part))
            if formula.op not in CONDITIONS:
                raise ValueError("must be a comparison, such as R0 == beta / gamma or growth_rate < 0")
            return formula

    def of_figure(self, figure: str, scenario: str, text: str, of_a_moment: bool) -> Formula:
        with self.blaming(self.project.file("papers", self.paper), f"figures.{figure}"):
            return as_number(self.vocabulary(scenario).formula(text, of_a_moment))

    @contextmanager
    def blaming(self, file: object, key: str) -> Iterator[None]:
        """Turn a fault in a formula into an InputError about this key, or about the definition that it lies in."""
        try:
            yield
        except InputError:
            raise
        except DefinitionError as error:
            definitions = self.project.file("published", self.paper)
            raise InputError(definitions, f"definitions.{error.definition}", str(error)) from None
        except ValueError as error:
            raise InputError(file, key, str(error)) from None

    def _where_written(self, key: str, claim: ClaimSpec) -> tuple[object, str]:
        """The file and the key of a number's formula."""
        for name, table in self.project.pasted_tables(self.paper).items():
            if key in table.claims:
                return self.project.file("papers", self.paper), f"tables.{name}, the cell {shorten(claim.formula)}"
        return self.project.file("published", self.paper), f"numbers.{key}.formula"

    def _vocabulary_for(self, key: str, claim: ClaimSpec) -> Vocabulary:
        scenarios = self.project.paper(self.paper).scenarios
        if claim.of in scenarios:
            return self.vocabulary(claim.of)
        if claim.scenario in scenarios:
            cause = f"with a formula, it is the scenario's name alone: {claim.scenario}"
        else:
            start = f"unknown scenario '{shorten(claim.of)}'" if claim.of else "is missing"
            cause = f"{start}; {suggest(claim.of, scenarios)}"
        raise InputError(self.project.file("published", self.paper), f"{key}.of", cause)
