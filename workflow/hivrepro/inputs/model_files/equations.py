"""A model's flows from its differential equations, with the new infections among them."""

from collections import ChainMap
from collections.abc import Collection

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.model_files import rate_rules
from hivrepro.inputs.model_files.draft import Draft, Written
from hivrepro.inputs.model_files.term_pairing import Paired, Pairing, Piece
from hivrepro.model.formula import Formula, number
from hivrepro.model.parsing import parse
from hivrepro.model.printing import as_text, ordered
from hivrepro.text import unused


def add_flows_of_equations(draft: Draft) -> None:
    """Raises an InputError where it is unclear whether a term is a new infection, and the file does not say."""
    reader = _Reader(draft)
    terms = reader.terms()
    flows = reader.pairing.flows(terms)
    position = {piece.term: place for place, piece in enumerate(terms)}
    flows.sort(key=lambda flow: position[flow.piece.term])
    chosen = reader.chosen(terms)

    for piece, changes in flows:
        if not draft.states[piece.state].get("infected") or piece.sign < 0:
            is_new = False
        elif chosen is None:
            is_new = reader.is_new_infection(piece, changes, flows)
        else:
            is_new = piece.term in chosen
        _, file, key = draft.equations[piece.state]
        draft.flows[unused(piece.term, ChainMap(draft.flows, draft.states, draft.parameters, draft.definitions))] = {
            "changes": changes,
            "rate": Written(piece.rate, file, key),
            "new_infection": is_new,
            "reversible": not is_new and reader.has_a_difference(piece.rate),
        }

    for state in draft.states.keys() - draft.equations.keys():
        if not any(state in flow["changes"] for flow in draft.flows.values()):
            _, file, _ = next(iter(draft.equations.values()))
            raise InputError(file, f"equations.{state}", "is missing; for a state that never changes, write 0")


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.definitions = draft.defined
        self.behind = rate_rules.states_behind(draft.states, self.definitions)
        self.infected = {name for name, entry in draft.states.items() if entry.get("infected")}
        self.pairing = Pairing(self.definitions, self.behind)

    def terms(self) -> list[Piece]:
        """The second term in the equation of I is called I_2."""
        pieces = []
        for state, written in self.draft.equations.items():
            for position, term in enumerate(rate_rules.terms_of(written.formula, self.behind), 1):
                parts = self._of_net_change(term.rate) if state in self.infected else [rate_rules.Term(1, term.rate)]
                pieces += [Piece(f"{state}_{position}", state, term.sign * part.sign, part.rate) for part in parts]
        return [piece for piece in pieces if piece.rate != number(0)]

    def is_gain(self, piece: Piece) -> bool:
        """Whether it adds to an infected state."""
        return piece.sign > 0 and piece.state in self.infected

    def chosen(self, terms: list[Piece]) -> set[str] | None:
        """The terms that `new_infections` lists, by name or as they are written. None if the key is left out."""
        if self.draft.listed_terms is None:
            return None
        file, entries = self.draft.listed_terms
        gains = [piece for piece in terms if self.is_gain(piece)]
        found = set()
        for entry in entries:
            matching = {piece.term for piece in gains if entry == piece.term or self._is_written_as(entry, piece.rate)}
            if not matching:
                choices = shorten(", ".join(f"{piece.term} for {as_text(piece.rate)}" for piece in gains), 400)
                cause = f"'{shorten(entry)}' is no term that adds to an infected state; choose from {choices}"
                raise InputError(file, "new_infections", cause)
            found |= matching
        return found

    def is_new_infection(self, gain: Piece, changes: dict[str, float], flows: list[Paired]) -> bool:
        """For a gain of an infected state."""
        source = next((state for state, change in changes.items() if change < 0), None)
        used = self._states_in(gain.rate)
        if source in self.infected:
            return False
        if source in used:
            return True
        if used.isdisjoint(self.infected):  # Infected people arrive from outside.
            return False

        kernel = self.pairing.kernel(gain.rate)
        above = [factor for factor, power in kernel if power > 0]
        if len(above) > 1 and any(map(self._stands_for_susceptibles, above)):
            return True
        if source is None and used <= self.infected - {gain.state} and self._is_passed_on(gain, used, flows):
            return False

        _, file, key = self.draft.equations[gain.state]
        choices = [f"{piece.term} ({shorten(as_text(piece.rate))})" for piece, _ in flows if self.is_gain(piece)]
        raise InputError(
            file,
            key,
            f"is its term {gain.term}, {shorten(as_text(gain.rate))}, a new infection? R0 depends on that. Under "
            f"'new_infections', list those of these terms that are: {shorten(', '.join(choices), 600)}",
        )

    def has_a_difference(self, rate: Formula) -> bool:
        """Whether states can turn its sign, as in r S (1 - S / K)."""
        parts = self.pairing.written_out(rate).parts()
        return any(part.op == "neg" and rate_rules.moves(part, self.behind) for part in parts)

    def _of_net_change(self, rate: Formula) -> list[rate_rules.Term]:
        """A definition that is a whole term may itself hold gains and losses."""
        if rate.op == "name" and rate.value in self.definitions:
            terms = rate_rules.terms_of(self.pairing.written_out(rate), self.behind)
            if any(term.sign < 0 for term in terms):
                return terms
        return [rate_rules.Term(1, rate)]

    def _states_in(self, formula: Formula) -> set[str]:
        return rate_rules.states_in(formula.names, self.behind)

    def _stands_for_susceptibles(self, factor: Formula) -> bool:
        """An uninfected state, or what is left of a total, as in 1 - x."""
        is_a_rest = factor.op == "add" and self.has_a_difference(factor)
        return is_a_rest or not self._states_in(factor) <= self.infected

    def _is_passed_on(self, gain: Piece, used: set[str], flows: list[Paired]) -> bool:
        """Whether it is shed into a state that nobody enters, or is a share of those who leave another state.

        What is neither, such as births to infected mothers, is counted as a new infection by some and not by others.
        """
        gains = [piece for piece, _ in flows if piece.state == gain.state and piece.sign > 0]
        if all(self._states_in(piece.rate) <= self.infected for piece in gains):
            return True

        def parameters_of_losses(states: Collection[str]) -> set[str]:
            losing = [piece for piece, changes in flows if any(changes.get(state, 0) < 0 for state in states)]
            return {name for piece in losing for name in self.pairing.written_out(piece.rate).names}

        of_progression = parameters_of_losses(used) - parameters_of_losses(self.draft.states.keys() - self.infected)
        return not (of_progression - used).isdisjoint(self.pairing.written_out(gain.rate).names)

    def _is_written_as(self, text: str, rate: Formula) -> bool:
        try:
            (term,) = rate_rules.terms_of(parse(text, self.draft.names), self.behind)
        except ValueError:
            return False
        return ordered(term.rate) == ordered(rate)
