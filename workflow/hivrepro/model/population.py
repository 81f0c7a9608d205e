"""Who is in a model's states: which states hold the persons of interest, and where the infected came from."""

from functools import lru_cache

from hivrepro.model.model import Flow, Model
from hivrepro.model.printing import ordered


@lru_cache(maxsize=32)
def persons(model: Model) -> list[str]:
    """Those that the model names; or else those of its `population`, with all that their members move between."""
    if model.persons:
        return list(model.persons)
    found = counted(model)
    if found.isdisjoint(model.infected):  # The population is a parameter, or a state that holds a total.
        return list(model.state)
    moves = _moves(model)
    while joined := {end for move in moves if found.intersection(move) for end in move} - found:
        found |= joined
    return [name for name in model.state if name in found]


def counted(model: Model) -> set[str]:
    """The states that the model's `population` adds up."""
    return model.used_by([model.population]) & set(model.state)


def infected_persons(model: Model) -> list[str]:
    return [name for name in model.infected if name in persons(model)]


def prevalent(model: Model) -> list[str]:
    """The infected states that prevalence counts: those that its denominator counts too."""
    return [name for name in infected_persons(model) if name in counted(model)] or infected_persons(model)


def connected(model: Model, states: list[str]) -> list[list[str]]:
    """These states, in groups between which nobody moves."""
    group_of = {state: {state} for state in states}
    for flow in model.flows:
        if flow.source in group_of and flow.target in group_of:
            joined = group_of[flow.source] | group_of[flow.target]
            group_of |= dict.fromkeys(joined, joined)
    groups = (tuple(other for other in states if other in group_of[state]) for state in states)
    return [list(group) for group in dict.fromkeys(groups)]


def has_known_size(model: Model) -> bool:
    """False where the susceptible are no state of the model, and its file gives no population."""
    lacks_susceptibles = any(flow.infection for flow in model.flows) and not any(sources(model).values())
    return model.names_its_population or not lacks_susceptibles


@lru_cache(maxsize=32)
def sources(model: Model) -> dict[str, list[str]]:
    """For each infected state, the nearest uninfected states that its members came from. Bacteria have none."""
    moves = _moves(model)
    return {name: _sources_of(model, moves, name) for name in model.infected}


def _sources_of(model: Model, moves: set[tuple[str, str]], state: str) -> list[str]:
    seen, front = {state}, {state}
    while front:
        before = {source for source, target in moves if target in front}
        if uninfected := [name for name in model.state if name in before and name not in model.infected]:
            return uninfected
        front = before - seen
        seen |= before
    return []


@lru_cache(maxsize=32)
def _moves(model: Model) -> set[tuple[str, str]]:
    """The pairs of states that people move between, also where a loss and its gain are written as separate flows."""
    moves = {(flow.source, flow.target) for flow in model.flows if flow.source and flow.target}
    losses = [flow for flow in model.flows if flow.source and not flow.target]
    for gain in model.flows:
        if gain.target and not gain.source:
            moves |= {(loss.source, gain.target) for loss in losses if loss.source and _feeds(model, loss, gain)}
    return moves


def _feeds(model: Model, loss: Flow, gain: Flow) -> bool:
    """An infection drains the state that it draws on. Any other gain shares its rate, or a parameter, with its loss."""
    in_loss, in_gain = model.used_in_rate[loss.name], model.used_in_rate[gain.name]
    if loss.source == gain.target or loss.source not in in_gain:
        return False
    if ordered(loss.rate) == ordered(gain.rate):
        return True
    if gain.target not in model.infected:
        return False
    if loss.source not in model.infected:
        return not (in_loss & in_gain).isdisjoint(model.infected)
    return not gain.infection and not (in_loss & in_gain).isdisjoint(model.parameter)
