"""That every claim of a paper can be computed as it is written. Nothing is solved here."""

from functools import partial

from hivrepro.errors import Faults, InputError, require_known, shorten
from hivrepro.inputs.checks.bounds import require_range
from hivrepro.inputs.claims import outcome_words
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER, ClaimSpec, NumberSpec, StatementSpec
from hivrepro.inputs.resolving import Resolver
from hivrepro.model.formula import name as named


def check_claims(resolver: Resolver) -> None:
    checker = _Checker(resolver)
    published = checker.published
    checks = [partial(checker.definition, name) for name in published.definitions]
    checks.append(partial(require_known, checker.file, "featured", "number", published.featured, published.numbers))
    for section in ("numbers", "outcomes", "statements"):
        checks += [partial(checker.claim, section, name, claim) for name, claim in getattr(published, section).items()]
    checks += [partial(checker.variant, name) for name in published.variants]
    for name, finding in published.findings.items():
        checks.append(partial(checker.text, f"findings.{name}", finding.text + finding.headline))
    checks.append(partial(checker.text, "verdict", published.verdict))
    checks.append(partial(checker.text, "observations", " ".join(published.observations)))

    faults = Faults()
    for check in checks:
        with faults.noted():
            check()
    faults.raise_any()
    for name in published.quoted:  # These may use the printed numbers.
        checker.quoted(name)


class _Checker:
    """Each method checks one entry of a paper's claims, and raises an InputError at its first fault."""

    def __init__(self, resolver: Resolver) -> None:
        paper = self.paper = resolver.paper
        self.spec = paper.spec
        self.published = paper.published
        self.file = paper.claims_file
        self.resolver = resolver

    def definition(self, name: str) -> None:
        """A paper may have several models, so a definition need only make sense in one scenario."""
        errors = []
        for scenario in self.spec.scenarios:
            try:
                with self.resolver.blaming(self.file, f"definitions.{name}"):
                    self.paper.vocabularies[scenario].resolved(named(name), of_a_moment=True)
            except InputError as error:
                errors.append(error)
        if len(errors) == len(self.spec.scenarios):
            raise errors[0]

    def claim(self, section: str, name: str, claim: ClaimSpec) -> None:
        key = f"{section}.{name}"
        self._references(key, claim)
        if isinstance(claim, StatementSpec) and (claim.holds or claim.given or claim.vary):
            self._statement(name, claim)
        elif isinstance(claim, NumberSpec):
            if not claim.formula:
                self._measure(key, claim, section)
            self.resolver.of_number(name)
        elif claim.of:
            self._measure(key, claim, section)

        is_mismatch = claim.expect not in ("reproduced", "no_data")
        has_a_value = section != "statements" and claim.of
        if is_mismatch and has_a_value and claim.ours is None:
            raise InputError(self.file, f"{key}.ours", "is missing; a mismatch is held to our own value")
        if section == "numbers":
            self._digits(key, claim)

    def quoted(self, name: str) -> None:
        key = f"quoted.{name}"
        quoted = self.published.quoted[name]
        if name in self.published.numbers:
            raise InputError(self.file, key, "is also the key of a number; rename one")
        if not Printed.is_valid(quoted.like):
            raise InputError(self.file, f"{key}.like", "must be a number with the digits to show, such as 0.00 or 0%")
        self.text(f"{key}.formula", quoted.formula)
        self.resolver.of_quoted(name)

    def text(self, key: str, text: str) -> None:
        for name, which in PLACEHOLDER.findall(text):
            known = [*self.published.numbers, *(self.published.quoted if which == "ours" else ())]
            require_known(self.file, key, "number", [name], known)

    def variant(self, name: str) -> None:
        key = f"variants.{name}"
        variant = self.published.variants[name]
        names = list(self.published.variants)
        earlier = names[: names.index(name)]
        changed = [*variant.set, *(variant.exchange or ())]

        require_known(self.file, f"{key}.given", "earlier variant", [variant.given], earlier)
        require_known(self.file, f"{key}.evidence", "number", variant.evidence, self.published.numbers)
        require_known(self.file, key, "parameter", changed, self.paper.parameters)
        require_known(self.file, f"{key}.round", "intermediate", variant.round, self.paper.code.intermediates)

    def _references(self, key: str, claim: ClaimSpec) -> None:
        published = self.published
        outputs = [*self.spec.figures, *self.spec.tables]
        require_known(self.file, f"{key}.at", "figure or table", claim.at, outputs)
        require_known(self.file, f"{key}.variant", "variant", [claim.variant], published.variants)
        require_known(self.file, f"{key}.finding", "finding", [claim.finding], published.findings)
        require_known(self.file, f"{key}.same_as", "claim", [claim.same_as], published.numbers | published.outcomes)

    def _statement(self, name: str, claim: StatementSpec) -> None:
        key = f"statements.{name}"
        if not claim.holds:
            raise InputError(self.file, f"{key}.holds", "is missing")
        self.resolver.of_statement(name, "holds")
        if claim.given:
            self.resolver.of_statement(name, "given")

        parameters = self.paper.vocabularies[claim.of].model.parameter
        varied = claim.vary or {}
        require_known(self.file, f"{key}.vary", "parameter", varied, parameters)
        for parameter, (low, high) in varied.items():
            require_range(self.file, f"{key}.vary.{parameter}", parameters[parameter], low, high)

    def _measure(self, key: str, claim: ClaimSpec, section: str) -> None:
        """Check a claim that is given as `of: scenario.measure`."""
        kinds = self._measures_of(claim.scenario)
        names_something_known = bool(kinds) or not claim.of
        if section != "outcomes" and not claim.measure and names_something_known:
            needed = "formula" if section == "numbers" else "holds"
            raise InputError(self.file, f"{key}.{needed}", "is missing; it says what to compute")
        if not kinds:
            require_known(self.file, f"{key}.of", "scenario", [claim.scenario], self.spec.scenarios)
        require_known(self.file, f"{key}.of", "measure", [claim.measure], kinds)

        right_section = f"{kinds[claim.measure]}s"
        if section != right_section:
            cause = f"{claim.measure} is no {section.removesuffix('s')}, so this claim belongs under '{right_section}'"
            raise InputError(self.file, f"{key}.of", cause)

    def _measures_of(self, name: str) -> dict[str, str]:
        """The measures of a scenario, or of a figure with several runs, each with its kind."""
        kinds = {}
        figure = self.spec.figures.get(name)
        if figure and len(figure.runs) > 1:
            kinds = dict.fromkeys(outcome_words.OF_FIGURES, "outcome")
        if name in self.spec.scenarios:
            kinds.update(dict.fromkeys(self.paper.vocabularies[name].measures, "number"))
            kinds.update(dict.fromkeys(outcome_words.of_scenario(self.paper.scenarios[name]), "outcome"))
            kinds.update(self.paper.code.measures)
        return kinds

    def _digits(self, key: str, claim: ClaimSpec) -> None:
        if "printed" not in claim.model_fields_set:
            raise InputError(self.file, f"{key}.printed", "is missing")
        for part, text in (("printed", claim.printed), ("ours", claim.ours)):
            if text is not None and not Printed.is_valid(text):
                cause = f"'{shorten(text)}' is not a number as papers print one, such as 0.900, 12% or 1.3e-4"
                raise InputError(self.file, f"{key}.{part}", cause)
