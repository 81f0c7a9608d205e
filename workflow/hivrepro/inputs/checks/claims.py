"""That every claim of a paper can be computed as it is written. Nothing is solved here."""

import re

from hivrepro.errors import InputError, require_known, shorten
from hivrepro.inputs.checks.measure_names import OF_FIGURES, measure_names
from hivrepro.inputs.claims.formulas import Formulas
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.formula import name as named
from hivrepro.plugins import offered

PLACEHOLDER = re.compile(r"\{(\w+)\.(printed|ours|variant)\}")
"""How a finding's text quotes a number, such as {fig10_R0.ours}."""
_SECTION_OF_KEY = {"formula": "numbers", "holds": "statements", "given": "statements", "vary": "statements"}


def check_claims(project: Project, paper: str) -> None:
    checker = _Checker(project, paper)
    published = checker.published
    checker.definitions()
    require_known(checker.file, "featured", "number", published.featured, published.numbers)
    for section in ("numbers", "outcomes", "statements"):
        for name, claim in getattr(published, section).items():
            checker.claim(section, name, claim)
    for name in published.variants:
        checker.variant(name)
    for name, finding in published.findings.items():
        quoted = [match[1] for match in PLACEHOLDER.finditer(finding.text + finding.headline)]
        require_known(checker.file, f"findings.{name}", "number", quoted, published.numbers)


class _Checker:
    def __init__(self, project: Project, paper: str) -> None:
        self.project = project
        self.paper = paper
        self.spec = project.paper(paper)
        self.published = project.published(paper)
        self.file = project.file("published", paper)
        self.formulas = Formulas(project, paper)

    def definitions(self) -> None:
        """A paper may have several models, so a definition need only make sense in one scenario."""
        for name in self.published.definitions:
            errors = [self._error_in_definition(name, scenario) for scenario in self.spec.scenarios]
            if all(errors) and errors[0]:
                raise errors[0]

    def claim(self, section: str, name: str, claim: ClaimSpec) -> None:
        file, published, key = self.file, self.published, f"{section}.{name}"
        require_known(file, f"{key}.at", "figure or table", claim.at, [*self.spec.figures, *self.spec.tables])
        require_known(file, f"{key}.variant", "variant", [claim.variant], published.variants)
        require_known(file, f"{key}.finding", "finding", [claim.finding], published.findings)
        require_known(file, f"{key}.same_as", "claim", [claim.same_as], published.numbers | published.outcomes)
        for part, own_section in _SECTION_OF_KEY.items():
            if part in claim.model_fields_set and section != own_section:
                raise InputError(file, f"{key}.{part}", f"a claim with '{part}' belongs under '{own_section}'")
        if claim.formula:
            self.formulas.of_number(name)
        elif claim.holds or claim.given or claim.vary:
            self._statement(name, claim)
        elif claim.of or section == "numbers":
            self._measure(key, claim, section)
        is_mismatch = claim.expect not in ("reproduced", "no_data")
        if is_mismatch and section != "statements" and claim.of and claim.ours is None:
            raise InputError(file, f"{key}.ours", "is missing; a mismatch is held to our own value")
        if section == "numbers":
            self._digits(key, claim)

    def variant(self, name: str) -> None:
        file, variants, key = self.file, self.published.variants, f"variants.{name}"
        variant = variants[name]
        earlier = list(variants)[: list(variants).index(name)]
        parameters = {own for scenario in self.project.scenarios_of(self.paper).values() for own in scenario.parameters}
        intermediates = offered(self.paper, "measures", "INTERMEDIATES", ())
        require_known(file, f"{key}.given", "earlier variant", [variant.given], earlier)
        require_known(file, f"{key}.evidence", "number", variant.evidence, self.published.numbers)
        require_known(file, key, "parameter", [*variant.set, *(variant.exchange or ())], parameters)
        require_known(file, f"{key}.round", "intermediate", variant.round, intermediates)
        if variant.start:
            self.project.scenario(variant.start, file, f"{key}.start")

    def _error_in_definition(self, name: str, scenario: str) -> InputError | None:
        try:
            with self.formulas.blaming(self.file, f"definitions.{name}"):
                self.formulas.vocabulary(scenario).resolved(named(name), of_a_moment=True)
        except InputError as error:
            return error
        return None

    def _statement(self, name: str, claim: ClaimSpec) -> None:
        key = f"statements.{name}"
        if not claim.holds:
            raise InputError(self.file, f"{key}.holds", "is missing")
        self.formulas.of_statement(name, "holds", claim)
        if claim.given:
            self.formulas.of_statement(name, "given", claim)
        parameters = self.formulas.vocabulary(claim.of).model.parameter
        require_known(self.file, f"{key}.vary", "parameter", claim.vary or (), parameters)
        for own, (low, high) in (claim.vary or {}).items():
            least, most = parameters[own].minimum, parameters[own].maximum
            if not least <= low < high <= most:
                cause = f"{low:g} to {high:g} is not a rising range within {least:g} to {most:g}"
                raise InputError(self.file, f"{key}.vary.{own}", cause)

    def _measure(self, key: str, claim: ClaimSpec, section: str) -> None:
        figure = self.spec.figures.get(claim.scenario)
        known = dict.fromkeys(OF_FIGURES, "outcome") if figure and len(figure.runs) > 1 else {}
        if claim.scenario in self.spec.scenarios:
            known |= measure_names(self.paper, self.project.scenario(f"{self.paper}/{claim.scenario}"))
        if section != "outcomes" and not claim.measure and (known or not claim.of):
            needed = "formula" if section == "numbers" else "holds"
            raise InputError(self.file, f"{key}.{needed}", "is missing; it says what to compute")
        if not known:
            require_known(self.file, f"{key}.of", "scenario", [claim.scenario], self.spec.scenarios)
        require_known(self.file, f"{key}.of", "measure", [claim.measure], known)
        own_section = f"{known[claim.measure]}s"
        if own_section != section:
            cause = f"{claim.measure} is no {section[:-1]}, so this claim belongs under '{own_section}'"
            raise InputError(self.file, f"{key}.of", cause)

    def _digits(self, key: str, claim: ClaimSpec) -> None:
        if "printed" not in claim.model_fields_set:
            raise InputError(self.file, f"{key}.printed", "is missing")
        for part, text in (("printed", claim.printed), ("ours", claim.ours)):
            if text is not None and not Printed.is_valid(text):
                cause = f"'{shorten(text)}' is not a number as papers print one, such as 0.900, 12% or 1.3e-4"
                raise InputError(self.file, f"{key}.{part}", cause)
