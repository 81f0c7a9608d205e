"""Who is in a model's states: which states hold the persons of interest, and where the infected came from."""

from collections.abc import Set
from functools import lru_cache

from hivrepro.model.formula import value_of
from hivrepro.model.model import Flow, Model
from hivrepro.model.printing import ordered


@lru_cache(maxsize=32)
def persons(model: Model) -> list[str]:
    """The states that the model names; or else those of its `population`, with all that their members move between."""
    if model.persons:
        return list(model.persons)
    found = counted(model)
    if found.isdisjoint(model.infected):  # The population is a parameter, or a state that holds a total.
        return list(model.state)

    size_before = 0
    while len(found) > size_before:
        size_before = len(found)
        for source, target in _moves(model):
            if source in found or target in found:
                found.update((source, target))
    return [name for name in model.state if name in found]


def counted(model: Model) -> set[str]:
    """The states that the model's `population` adds up."""
    return model.used_by([model.population]) & set(model.state)


def infected_persons(model: Model) -> list[str]:
    return [name for name in model.infected if name in persons(model)]


def prevalent(model: Model) -> list[str]:
    """The infected states that prevalence counts: those that its denominator counts too, if there are any."""
    infected = infected_persons(model)
    in_population = counted(model)
    return [name for name in infected if name in in_population] or infected


def second_infections(model: Model) -> list[Flow]:
    """The flows between infected persons that need other infected, as a new infection does.

    Where the uninfected also move in answer to infection, such a flow may be a change of behaviour. It then counts only
    if it needs the parameters of new infections too.
    """
    infected = set(model.infected)
    driven = [flow for flow in model.flows if (model.used_in_rate[flow.name] - {flow.source}) & infected]
    has_behaviour = any(flow.source and flow.target and infected.isdisjoint(flow.changes) for flow in driven)
    of_infections = model.used_by(flow.rate for flow in model.flows if flow.infection) & model.parameter.keys()

    found = []
    for flow in driven:
        if {flow.source, flow.target} <= set(infected_persons(model)) and not model.infections_of(flow):
            is_transmission = not has_behaviour or _needs(model, flow, of_infections)
            if is_transmission and _needs(model, flow, infected - {flow.source}):
                found.append(flow)
    return found


def _needs(model: Model, flow: Flow, names: Set[str | None]) -> bool:
    """Whether its rate all but vanishes with these states or parameters, from arbitrary values."""
    values = model.arbitrary_values()
    with_traces = {name: value * 1e-9 if name in names else value for name, value in values.items()}
    whole, left = (value_of(flow.rate, model.with_definitions(each)) for each in (values, with_traces))
    return abs(left) < 1e-6 * abs(whole)


def connected(model: Model, states: list[str]) -> list[list[str]]:
    """These states, in groups between which nobody moves: the connected components of the flows."""
    group_of = {state: {state} for state in states}
    for flow in model.flows:
        if flow.source in group_of and flow.target in group_of:
            joined = group_of[flow.source] | group_of[flow.target]
            for state in joined:
                group_of[state] = joined

    groups = []
    for state in states:
        group = [other for other in states if other in group_of[state]]
        if group not in groups:
            groups.append(group)
    return groups


def has_known_size(model: Model) -> bool:
    """False where the susceptible are no state of the model, and its file gives no population."""
    has_infection = any(flow.infection for flow in model.flows)
    has_susceptibles = any(sources(model).values())
    return model.names_its_population or has_susceptibles or not has_infection


@lru_cache(maxsize=32)
def sources(model: Model) -> dict[str, list[str]]:
    """For each infected state, the nearest uninfected states that its members came from. Bacteria have none."""
    moves = _moves(model)
    return {name: _sources_of(model, moves, name) for name in model.infected}


def _sources_of(model: Model, moves: set[tuple[str, str]], state: str) -> list[str]:
    """A breadth-first search backwards along the moves, until it meets uninfected states."""
    seen = {state}
    front = {state}
    while front:
        before = {source for source, target in moves if target in front}
        uninfected = [name for name in model.state if name in before and name not in model.infected]
        if uninfected:
            return uninfected
        front = before - seen
        seen |= before
    return []


@lru_cache(maxsize=32)
def _moves(model: Model) -> set[tuple[str, str]]:
    """The pairs of states that people move between, also where a loss and its gain are written as separate flows."""
    moves = set()
    losses = []
    gains = []
    for flow in model.flows:
        if flow.source and flow.target:
            moves.add((flow.source, flow.target))
        elif flow.source:
            losses.append((flow.source, flow))
        elif flow.target:
            gains.append((flow.target, flow))

    for source, loss in losses:
        for target, gain in gains:
            if _feeds(model, loss, gain):
                moves.add((source, target))
    return moves


def _feeds(model: Model, loss: Flow, gain: Flow) -> bool:
    """An infection drains the state that it draws on. Any other gain shares its rate, or a parameter, with its loss."""
    in_gain = model.used_in_rate[gain.name]
    if loss.source == gain.target or loss.source not in in_gain:
        return False
    if ordered(loss.rate) == ordered(gain.rate):
        return True
    if gain.target not in model.infected:
        return False

    in_both = in_gain & model.used_in_rate[loss.name]
    if loss.source not in model.infected:
        return any(name in model.infected for name in in_both)
    return not gain.infection and any(name in model.parameter for name in in_both)
