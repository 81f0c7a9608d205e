"""A paper's formulas, each read in its own scenario. A fault names its file and its key."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.claims.vocabulary import DefinitionError, Vocabulary
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER, Claim, NumberClaim
from hivrepro.model.formula import CONDITIONS, Formula, as_number


class Formulas:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self._vocabularies: dict[str, Vocabulary] = {}
        self._numbers: dict[str, Formula] = {}

    def vocabulary(self, name: str) -> Vocabulary:
        """That of one of the paper's scenarios."""
        if name not in self._vocabularies:
            closed_forms = [measure for measure, kind in self.paper.code.measures.items() if kind == "number"]
            definitions = self.paper.published.definitions
            self._vocabularies[name] = Vocabulary(self.paper.scenarios[name], definitions, closed_forms)
        return self._vocabularies[name]

    def of_number(self, key: str) -> Formula:
        if key not in self._numbers:
            self._numbers[key] = self._read_number(key)
        return self._numbers[key]

    def _read_number(self, key: str) -> Formula:
        claim = self.paper.published.numbers[key]
        with self.blaming(*self._where_written(key, claim)):
            if claim.formula:
                formula = as_number(self._vocabulary_for(f"numbers.{key}", claim).formula(claim.formula))
            else:
                formula = self.vocabulary(claim.scenario).measures[claim.measure]
            return self.vocabulary(claim.scenario).with_values(formula, claim.set)

    def of_quoted(self, key: str) -> Formula:
        """Its formula may use a printed number, as {KEY.printed}."""
        published = self.paper.published
        quoted = published.quoted[key]

        def printed_value(placeholder: re.Match[str]) -> str:
            name, which = placeholder.groups()
            return f"({published.numbers[name].as_printed().value!r})" if which == "printed" else placeholder[0]

        vocabulary = self._vocabulary_for(f"quoted.{key}", Claim(of=quoted.of))
        with self.blaming(self.paper.claims_file, f"quoted.{key}.formula"):
            formula = as_number(vocabulary.formula(PLACEHOLDER.sub(printed_value, quoted.formula)))
            return vocabulary.with_values(formula, quoted.set)

    def of_statement(self, key: str, part: str, claim: Claim) -> Formula:
        """`part` is holds or given."""
        vocabulary = self._vocabulary_for(f"statements.{key}", claim)
        with self.blaming(self.paper.claims_file, f"statements.{key}.{part}"):
            formula = vocabulary.formula(getattr(claim, part))
            if formula.op not in CONDITIONS:
                raise ValueError("must be a comparison, such as R0 == beta / gamma or growth_rate < 0")
            return formula

    def of_figure(self, figure: str, scenario: str, text: str, of_a_moment: bool) -> Formula:
        with self.blaming(self.paper.file, f"figures.{figure}"):
            return as_number(self.vocabulary(scenario).formula(text, of_a_moment))

    def of_column(self, table: str, heading: str, scenario: str, text: str) -> Formula:
        with self.blaming(self.paper.file, f"tables.{table}.columns.{heading}"):
            return as_number(self.vocabulary(scenario).formula(text))

    @contextmanager
    def blaming(self, file: object, key: str) -> Iterator[None]:
        """Turn a fault in a formula into an InputError about this key, or about the definition that it lies in."""
        try:
            yield
        except InputError:
            raise
        except DefinitionError as error:
            definitions = self.paper.claims_file
            raise InputError(definitions, f"definitions.{error.definition}", str(error)) from None
        except ValueError as error:
            raise InputError(file, key, str(error)) from None

    def _where_written(self, key: str, claim: NumberClaim) -> tuple[object, str]:
        """The file and the key of a number's formula."""
        for name, table in self.paper.tables.items():
            if key in table.claims:
                return self.paper.file, f"tables.{name}, the cell {shorten(claim.formula)}"
        return self.paper.claims_file, f"numbers.{key}.formula"

    def _vocabulary_for(self, key: str, claim: Claim) -> Vocabulary:
        scenarios = self.paper.scenarios
        if claim.of in scenarios:
            return self.vocabulary(claim.of)
        if claim.scenario in scenarios:
            cause = f"with a formula, it is the scenario's name alone: {claim.scenario}"
        else:
            start = f"unknown scenario '{shorten(claim.of)}'" if claim.of else "is missing"
            cause = f"{start}; {suggest(claim.of, scenarios)}"
        raise InputError(self.paper.claims_file, f"{key}.of", cause)
