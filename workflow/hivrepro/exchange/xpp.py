"""A scenario as an XPPAUT .ode file."""

from collections.abc import Iterable

from hivrepro.exchange.formulas import for_xpp
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.scenario import Scenario

_LONGEST_NAME = 9
_OUTPUT_INTERVALS = 2000


def xpp_names(names: Iterable[str]) -> dict[str, str]:
    """XPPAUT ignores case and cuts long names, so f1 becomes f1_i beside F1, and gammabar_f becomes gammab_f."""
    chosen: dict[str, str] = {}
    for name in names:
        short = name if len(name) <= _LONGEST_NAME else name.replace("bar", "b").replace("lambda", "lam")
        if short.lower() in map(str.lower, chosen.values()):
            short += "_i"
        if len(short) > _LONGEST_NAME or short.lower() in map(str.lower, chosen.values()):
            short = f"v{len(chosen)}_{name}"[:_LONGEST_NAME]
        chosen[name] = short
    return chosen


def to_xpp(scenario: Scenario, paper: PaperSpec) -> str:
    model, equations = scenario.model, scenario.model.equations
    names = xpp_names([*model.state, *model.parameter, *(d.symbol.name for d in equations.definitions)])
    lines = [
        _comment(f"{paper.label}: {scenario.title}"),
        _comment(f"{model.title}, scenario {scenario.name}, exported by hivrepro. Time is in years."),
        *(f"# {ours} is called {theirs} here" for ours, theirs in names.items() if ours != theirs),
        *(f"par {names[name]}={value!r}" for name, value in scenario.phases[0].items()),
        *(f"init {names[name]}={value!r}" for name, value in scenario.initial.items()),
    ]
    # A changed parameter becomes a function of time, so that the solver need not find an event.
    current, count = dict(names), 0
    for at, step in scenario.steps.items():
        for name, (_, value) in step.items():
            count += 1
            lines += [
                f"# {name} changes at year {at:g}",
                f"chg{count}=if(t>={at!r})then({value!r})else({current[name]})",
            ]
            current[name] = f"chg{count}"
    lines += [f"{names[d.symbol.name]}={for_xpp(d.value, current)}" for d in equations.definitions]
    lines += [f"{names[name]}'={for_xpp(slope, current)}" for name, slope in equations.derivatives.items()]
    lines += [
        f"@ total={scenario.years!r},dt={scenario.years / _OUTPUT_INTERVALS!r},maxstor={2 * _OUTPUT_INTERVALS}",
        "@ meth=cvode,tol=1e-11,atol=1e-12,bounds=1e30",
        f"@ xp=t,yp={names[model.infected[0]]},xlo=0,xhi={scenario.years!r}",
        "done",
    ]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    """One line of ASCII, without what XPPAUT would read as an array, a continuation or an include."""
    for letter, name in (("β", "beta"), ("θ", "theta"), ("×", "x")):
        text = text.replace(letter, name)
    return "# " + "".join(c if c.isascii() and (c.isalnum() or c in " .,:=/_-&()'") else "?" for c in text)
