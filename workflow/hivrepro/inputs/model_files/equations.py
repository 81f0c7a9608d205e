"""A model's flows from its differential equations, with the new infections among them."""

from collections import ChainMap, defaultdict
from collections.abc import Collection, Mapping

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.model_files import terms
from hivrepro.inputs.model_files.draft import Draft, Written
from hivrepro.inputs.model_files.term_pairing import Paired, Pairing, Piece
from hivrepro.model.formula import Formula, number
from hivrepro.model.parsing import parse
from hivrepro.model.printing import as_text, ordered
from hivrepro.text import unused


def add_flows_of_equations(draft: Draft) -> None:
    """Raises an InputError where it is unclear whether a term is a new infection, and the file does not say."""
    reader = _Reader(draft, draft.equations)
    chosen = reader.chosen()
    if chosen is None:
        is_new = reader.asked()
    else:
        is_new = {place: flow.piece.term in chosen for place, flow in reader.gains.items()}
    taking_back = reader.taking_back([place for place in is_new if is_new[place]])

    taken = ChainMap(draft.flows, draft.states, draft.parameters, draft.definitions)
    for place, (piece, changes, _) in enumerate(reader.flows):
        _, file, key = draft.equations[piece.state]
        draft.flows[unused(piece.term, taken)] = {
            "changes": changes,
            "rate": Written(piece.rate, file, key),
            "new_infection": is_new.get(place, False),
            "takes_back": place in taking_back,
            "reversible": not is_new.get(place) and reader.has_a_difference(piece.rate),
        }
    for state in draft.states.keys() - draft.equations.keys():
        if not any(state in flow["changes"] for flow in draft.flows.values()):
            _, file, _ = next(iter(draft.equations.values()))
            raise InputError(file, f"equations.{state}", "is missing; for a state that never changes, write 0")


def add_flows_of_rate_rules(draft: Draft) -> None:
    """A flow for each term of SBML's rate rules, under that term's name, so that a model's file can name it.

    A loss is part of its gain's flow only where the two are the very same.
    """
    reader = _Reader(draft, draft.rate_rules)
    whole = set(reader.pieces)
    source_of = {
        flow.piece: flow.loss
        for flow in reader.flows
        if flow.loss and {flow.piece, flow.loss} <= whole and ordered(flow.loss.rate) == ordered(flow.piece.rate)
    }
    joined = set(source_of.values())
    for piece in sorted(reader.pieces, key=lambda piece: -piece.sign):
        if piece not in joined:
            of_source = {source_of[piece].state: -1.0} if piece in source_of else {}
            _, file, key = draft.rate_rules[piece.state]
            draft.flows[unused(piece.term, draft.flows)] = {
                "changes": of_source | {piece.state: float(piece.sign)},
                "rate": Written(piece.rate, file, key),
                "drawn_on": terms.states_in(piece.rate.names, reader.behind),
                "term": piece.term,
            }


def mark_flows_of_rate_rules(draft: Draft) -> None:
    """Once the infected states are known: which are new infections. An unclear term gets a note, and no refusal."""
    reader = _Reader(draft, draft.rate_rules, opens_net_changes=False)
    by_term = {entry["term"]: (name, entry) for name, entry in draft.flows.items() if "term" in entry}
    new = []
    for place, flow in reader.gains.items():
        name, entry = by_term.get(flow.piece.term, ("", {}))
        is_new = entry.get("new_infection") if "new_infection" in entry else reader.is_new_infection(flow)
        if is_new is None:
            draft.unclear.append(name)
        elif is_new:
            new.append(place)
    new_terms = {reader.flows[place].piece.term for place in new}
    for gain, *_ in reader.gains.values():
        name, entry = by_term.get(gain.term, ("", {}))
        if name not in draft.unclear:
            entry.setdefault("new_infection", gain.term in new_terms)
    for place in reader.taking_back(new):
        flow = reader.flows[place]
        for piece in filter(None, (flow.piece, flow.loss)):
            _, entry = by_term.get(piece.term, ("", {}))
            entry["takes_back"] = not entry.get("new_infection")
    for state in reader.joined_to_the_infected(new):  # SBML may give these as parameters, which need not be counts.
        draft.states[state]["is_counted"] = True


class _Reader:
    """`pieces` are the terms as written, `flows` what they pair into, and `gains` those into infected states."""

    def __init__(self, draft: Draft, equations: Mapping[str, Written], opens_net_changes: bool = True) -> None:
        self.draft = draft
        self.equations = equations
        self.definitions = draft.defined
        self.behind = terms.states_behind(draft.states, self.definitions)
        self.infected = {name for name, entry in draft.states.items() if entry.get("infected")}
        self.pairing = Pairing(self.definitions, self.behind)

        self.pieces = self._pieces(opens_net_changes)
        position = {piece.term: place for place, piece in enumerate(self.pieces)}
        self.flows = sorted(self.pairing.flows(self.pieces), key=lambda flow: position[flow.piece.term])
        self.gains = {place: flow for place, flow in enumerate(self.flows) if self.is_gain(flow.piece)}

    def _pieces(self, opens_net_changes: bool) -> list[Piece]:
        """The second term in the equation of I is called I_2."""
        pieces = []
        for state, written in self.equations.items():
            for position, term in enumerate(terms.terms_of(written.formula, self.behind), 1):
                is_opened = opens_net_changes and state in self.infected
                parts = self._of_net_change(term.rate) if is_opened else [terms.Term(1, term.rate)]
                pieces += [Piece(f"{state}_{position}", state, term.sign * part.sign, part.rate) for part in parts]
        return [piece for piece in pieces if piece.rate != number(0)]

    def is_gain(self, piece: Piece) -> bool:
        """Whether it adds to an infected state."""
        return piece.sign > 0 and piece.state in self.infected

    def chosen(self) -> set[str] | None:
        """The terms that `new_infections` lists, by name or as they are written. None if the key is left out."""
        if self.draft.listed_terms is None:
            return None
        file, entries = self.draft.listed_terms
        gains = [piece for piece in self.pieces if self.is_gain(piece)]
        found = set()
        for entry in entries:
            matching = {piece.term for piece in gains if entry == piece.term or self._is_written_as(entry, piece.rate)}
            if not matching:
                choices = shorten(", ".join(f"{piece.term} for {as_text(piece.rate)}" for piece in gains), 400)
                cause = f"'{shorten(entry)}' is no term that adds to an infected state; choose from {choices}"
                raise InputError(file, "new_infections", cause)
            found |= matching
        return found

    def asked(self) -> dict[int, bool]:
        """By the place of each gain, whether it is a new infection. Raises an InputError where that is unclear."""
        answers = {place: self.is_new_infection(flow) for place, flow in self.gains.items()}
        for place, answer in answers.items():
            if answer is None:
                gain = self.flows[place].piece
                _, file, key = self.equations[gain.state]
                choices = [f"{piece.term} ({shorten(as_text(piece.rate))})" for piece, *_ in self.gains.values()]
                raise InputError(
                    file,
                    key,
                    f"is its term {gain.term}, {shorten(as_text(gain.rate))}, a new infection? "
                    "R0 depends on that. Under 'new_infections', list those of these terms that are: "
                    + shorten(", ".join(choices), 600),
                )
        return {place: bool(answer) for place, answer in answers.items()}

    def is_new_infection(self, flow: Paired) -> bool | None:
        """For a gain of an infected state. None if that is unclear."""
        gain = flow.piece
        source = flow.loss.state if flow.loss else None
        used = self._states_in(gain.rate)
        if source in self.infected:
            return False
        if source in used:
            return True
        if used.isdisjoint(self.infected):  # Infected people arrive from outside.
            return False
        if self._is_a_contact(gain.rate) or (source is None and self._rest_of(gain)):
            return True
        if source is not None and self._lessens_its_opposite(flow):
            return False
        if source is None and used <= self.infected - {gain.state} and self._is_passed_on(gain, used):
            return False
        return None

    def taking_back(self, new: Collection[int]) -> set[int]:
        """The places of the flows that are subtracted from these new infections, as u β S I is from β S I.

        Such a flow leaves the same state, and its rate has all the states of theirs as factors.
        """
        contacts = defaultdict(set)
        for gain, *_ in (self.flows[place] for place in new):
            if self._is_a_contact(gain.rate):
                contacts[gain.state].add(self.pairing.kernel(gain.rate))

        lone = [self.flows[place].piece for place in new if not self.flows[place].loss]
        found = {place for gain in lone if not self._is_a_contact(gain.rate) for place in self._rest_of(gain)}
        for place, (piece, changes, _) in enumerate(self.flows):
            for kernel in (kernel for state, change in changes.items() if change < 0 for kernel in contacts[state]):
                powers = dict(self.pairing.kernel(piece.rate))
                if place not in new and all(powers.get(factor, 0) >= power for factor, power in kernel if power > 0):
                    found.add(place)
        return found

    def joined_to_the_infected(self, new: Collection[int]) -> set[str]:
        """The states that these new infections drain, and all that people move between from there or from infection."""
        drawn_on = {state for place in new for state in self._states_in(self.flows[place].piece.rate)}
        drained = {
            piece.state for piece in self.pieces if piece.sign < 0 and self._states_in(piece.rate) & self.infected
        }
        moves = {frozenset(flow.changes) for flow in self.flows if flow.loss}
        found = self.infected | (drawn_on & drained)
        while further := {state for move in moves if move & found for state in move} - found:
            found |= further
        return found

    def _rest_of(self, gain: Piece) -> list[int]:
        """The places of the losses that, with this gain, multiply out a rest: b y x, where the gain is b y."""
        taken_away = {}
        for place, (piece, changes, _) in enumerate(self.flows):
            further = self.pairing.beyond(piece.rate, gain.rate) if changes == {gain.state: -1.0} else None
            states = {state for factor, power in further or () if power > 0 for state in self._states_in(factor)}
            if states:
                taken_away[place] = states
        return list(taken_away) if any(gain.state in states for states in taken_away.values()) else []

    def _lessens_its_opposite(self, flow: Paired) -> bool:
        """Whether it is a share of a flow the other way between its two states, as u γ I is of recovery at γ I."""
        opposite = {state: -change for state, change in flow.changes.items()}
        others = [other.piece.rate for other in self.flows if other.changes == opposite]
        alike = [rate for rate in others if self.pairing.kernel(rate) == self.pairing.kernel(flow.piece.rate)]
        return any(self.pairing.beyond(flow.piece.rate, rate) is not None for rate in alike)

    def _is_a_contact(self, rate: Formula) -> bool:
        """Whether it is a product of the susceptible and something else."""
        above = [factor for factor, power in self.pairing.kernel(rate) if power > 0]
        return len(above) > 1 and any(map(self._stands_for_susceptibles, above))

    def has_a_difference(self, rate: Formula) -> bool:
        """Whether states can turn its sign, as in r S (1 - S / K)."""
        parts = self.pairing.written_out(rate).parts()
        return any(part.op == "neg" and terms.moves(part, self.behind) for part in parts)

    def _of_net_change(self, rate: Formula) -> list[terms.Term]:
        """A definition that is a whole term may itself hold gains and losses."""
        if rate.op == "name" and rate.value in self.definitions:
            parts = terms.terms_of(self.pairing.written_out(rate), self.behind)
            if any(term.sign < 0 for term in parts):
                return parts
        return [terms.Term(1, rate)]

    def _states_in(self, formula: Formula) -> set[str]:
        return terms.states_in(formula.names, self.behind)

    def _stands_for_susceptibles(self, factor: Formula) -> bool:
        """An uninfected state, or what is left of a total, as in 1 - x."""
        is_a_rest = factor.op == "add" and self.has_a_difference(factor)
        return is_a_rest or not self._states_in(factor) <= self.infected

    def _is_passed_on(self, gain: Piece, used: set[str]) -> bool:
        """Whether it is shed into a state that nobody enters, or is a share of those who leave another state.

        What is neither, such as births to infected mothers, is counted as a new infection by some and not by others.
        """
        gains = [piece for piece, *_ in self.gains.values() if piece.state == gain.state]
        if all(self._states_in(piece.rate) <= self.infected for piece in gains):
            return True

        def parameters_of_losses(states: Collection[str]) -> set[str]:
            losing = [piece for piece, changes, _ in self.flows if any(changes.get(state, 0) < 0 for state in states)]
            return {name for piece in losing for name in self.pairing.written_out(piece.rate).names}

        of_progression = parameters_of_losses(used) - parameters_of_losses(self.draft.states.keys() - self.infected)
        return not (of_progression - used).isdisjoint(self.pairing.written_out(gain.rate).names)

    def _is_written_as(self, text: str, rate: Formula) -> bool:
        try:
            (term,) = terms.terms_of(parse(text, self.draft.names), self.behind)
        except ValueError:
            return False
        return ordered(term.rate) == ordered(rate)
