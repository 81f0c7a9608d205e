"""A paper's claims, from their text to their scenario, formula and printed value."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from hivrepro.errors import InputError, blaming, require_known, shorten, suggest
from hivrepro.inputs.claims.vocabulary import DefinitionError, Vocabulary
from hivrepro.inputs.earlier_releases import Newer
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper import Claim, Expected, Paper, Quoted
from hivrepro.inputs.paper_files.claim_kinds import KINDS, PLACEHOLDER, ClaimSpec, Kind, NumberSpec, StatementSpec
from hivrepro.model.formula import CONDITIONS, Formula, call, number
from hivrepro.model.quantities import OF_ROOTS, RootChoice, uses, with_root_choice
from hivrepro.model.scenario import Scenario


class Resolver:
    """`paper` has no claims yet. A fault is an InputError about the key that holds it."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.of_number = cache(self._of_number)
        self.of_statement = cache(self._of_statement)

    def claims(self, newer: Newer | None) -> dict[str, Claim]:
        claims = []
        for kind in KINDS:
            claims += [
                self._claim(kind, key, spec, newer) for key, spec in self.paper.published.claims_of(kind).items()
            ]
        return {claim.name: claim for claim in claims}

    def quoted(self) -> dict[str, Quoted]:
        quoted = self.paper.published.quoted
        return {key: Quoted(spec.of, self.of_quoted(key), Printed(spec.like)) for key, spec in quoted.items()}

    def _claim(self, kind: Kind, key: str, spec: ClaimSpec, newer: Newer | None) -> Claim:
        expected = [Expected(spec, self.paper.published.findings.get(spec.finding or ""))]
        corrected = newer and newer.correction_of(self.paper.name, kind, key, spec)
        if newer and corrected:
            expected.append(Expected(corrected, newer.published.findings.get(corrected.finding or "")))

        formula = given = printed = None
        if isinstance(spec, NumberSpec):
            formula = self.of_number(key)
            printed = spec.as_printed()
        elif isinstance(spec, StatementSpec) and spec.holds:
            formula = self.of_statement(key, "holds")
            given = self.of_statement(key, "given") if spec.given else None
        scenario = self.paper.scenarios.get(spec.scenario)
        if isinstance(spec, NumberSpec | StatementSpec) and spec.without:
            choice = self._root_choice(f"{kind}s.{key}.without", spec.without, scenario, formula, given)
            formula = formula and with_root_choice(formula, choice)
            given = given and with_root_choice(given, choice)
        claim = Claim(kind, key, spec, scenario, formula, given, printed, tuple(expected))
        return self._as_cell(claim) if kind == "number" else claim

    def _as_cell(self, claim: Claim) -> Claim:
        """With what its pasted table says of it, if it is from one."""
        for table in self.paper.tables.values():
            if claim.key in table.scales and claim.formula:
                scale = table.scales[claim.key]
                claim = replace(claim, formula=call("div", claim.formula, number(scale)), scale=scale)
            if claim.key in table.in_doubt:
                claim = replace(claim, is_label_in_doubt=True)
        return claim

    def _root_choice(
        self, key: str, without: list[str], scenario: Scenario | None, *formulas: Formula | None
    ) -> RootChoice:
        if not scenario or not any(formula and uses(formula, *OF_ROOTS) for formula in formulas):
            raise InputError(self.paper.claims_file, key, "chooses a root, so it needs endemic(…) or endemic_count")
        require_known(self.paper.claims_file, key, "state", without, scenario.model.state)
        return RootChoice(tuple(without))

    def _of_number(self, key: str) -> Formula:
        claim = self.paper.published.numbers[key]
        with self.blaming(*self._where_written(key, claim)):
            if claim.formula:
                formula = self._vocabulary_for(f"numbers.{key}", claim).quantity(claim.formula)
            else:
                formula = self.paper.vocabularies[claim.scenario].measures[claim.measure]
            return self.paper.vocabularies[claim.scenario].with_values(formula, claim.set)

    def of_quoted(self, key: str) -> Formula:
        """Its formula may use a printed number, as {KEY.printed}."""
        published = self.paper.published
        quoted = published.quoted[key]

        def printed_value(placeholder: re.Match[str]) -> str:
            name, which = placeholder.groups()
            return f"({published.numbers[name].as_printed().value!r})" if which == "printed" else placeholder[0]

        vocabulary = self._vocabulary_for(f"quoted.{key}", ClaimSpec(of=quoted.of))
        with self.blaming(self.paper.claims_file, f"quoted.{key}.formula"):
            formula = vocabulary.quantity(PLACEHOLDER.sub(printed_value, quoted.formula))
            formula = vocabulary.with_values(formula, quoted.set)
        if not quoted.without:
            return formula
        scenario = self.paper.scenarios[quoted.of]
        return with_root_choice(formula, self._root_choice(f"quoted.{key}.without", quoted.without, scenario, formula))

    def _of_statement(self, key: str, part: str) -> Formula:
        """`part` is holds or given."""
        claim = self.paper.published.statements[key]
        vocabulary = self._vocabulary_for(f"statements.{key}", claim)
        with self.blaming(self.paper.claims_file, f"statements.{key}.{part}"):
            formula = vocabulary.formula(getattr(claim, part))
            if formula.op not in CONDITIONS:
                raise ValueError("must be a comparison, such as R0 == beta / gamma or growth_rate < 0")
            return formula

    @contextmanager
    def blaming(self, file: object, key: str) -> Iterator[None]:
        """Turn a fault in a formula into an InputError about this key, or about the definition that it lies in."""
        with blaming(file, key):
            try:
                yield
            except DefinitionError as error:
                raise InputError(self.paper.claims_file, f"definitions.{error.definition}", str(error)) from None

    def _where_written(self, key: str, claim: NumberSpec) -> tuple[object, str]:
        """The file and the key of a number's formula."""
        for name, table in self.paper.tables.items():
            if key in table.claims:
                return self.paper.file, f"tables.{name}, the cell {shorten(claim.formula)}"
        return self.paper.claims_file, f"numbers.{key}.formula"

    def _vocabulary_for(self, key: str, claim: ClaimSpec) -> Vocabulary:
        scenarios = self.paper.scenarios
        if claim.of in scenarios:
            return self.paper.vocabularies[claim.of]
        if claim.scenario in scenarios:
            cause = f"with a formula, it is the scenario's name alone: {claim.scenario}"
        else:
            start = f"unknown scenario '{shorten(claim.of)}'" if claim.of else "is missing"
            cause = f"{start}; {suggest(claim.of, scenarios)}"
        raise InputError(self.paper.claims_file, f"{key}.of", cause)
