"""A scenario as an XPPAUT .ode file."""

from collections.abc import Iterable

from hivrepro.exchange.tolerances import Outline
from hivrepro.model.formula import COMPARISONS, FUNCTIONS, TIME, Formula, call, minus, name, number
from hivrepro.model.scenario import Scenario

_LONGEST_NAME = 9
_LONGEST_FORMULA = 120
_MOST_PARAMETERS = 190
_OUTPUT_INTERVALS = 2000
_RELATIVE = 1e-10
"""Any tighter, and CVODE cannot get across a large, late change."""
_OWN_WORDS = (
    "t pi if then else not abs max min mod flr ln log10 atan2 heav sign ran normal delay shift ishift del_shft sum of "
    "erf erfc besselj bessely besseli lgamma poisson hom_bcs set start end done nxxqq mouse_x mouse_y mouse_vx mouse_vy"
)
_RESERVED = {*_OWN_WORDS.split(), *FUNCTIONS, *(f"arg{i}" for i in range(1, 21))}
_SIGNS = {**COMPARISONS, "add": "+", "mul": "*", "div": "/", "pow": "^", "and": "&", "or": "|"}


def xpp_names(names: Iterable[str]) -> dict[str, str]:
    """XPPAUT ignores case and cuts long names, so x becomes x_i beside X, and a long name is shortened."""
    chosen: dict[str, str] = {}
    taken = set(_RESERVED)
    for own in names:
        short = own if len(own) <= _LONGEST_NAME else own.replace("bar", "b").replace("lambda", "lam")
        if short.lower() in taken:
            short += "_i"
        serial = len(chosen)
        while len(short) > _LONGEST_NAME or short.lower() in taken or not short[0].isalpha():
            short, serial = f"v{serial}_{own}"[:_LONGEST_NAME], serial + 1
        chosen[own] = short
        taken.add(short.lower())
    return chosen


def to_xpp(outline: Outline, heading: str) -> str:
    scenario = outline.scenario
    model, writer = scenario.model, _Writer(scenario)
    names, lines = writer.names, writer.lines
    lines += [
        _comment(heading),
        _comment(f"{model.title}, scenario {scenario.name}, exported by hivrepro. Time is in {model.time}s."),
        *map(_comment, outline.caveats(can_set_tolerance=True)),
        *(f"# {ours} is called {theirs} here" for ours, theirs in names.items() if ours != theirs),
    ]
    lines += [
        f"{'par ' * (i < _MOST_PARAMETERS)}{names[own]}={value!r}"
        for i, (own, value) in enumerate(scenario.phases[0].items())
    ]
    jumping = {own for assignments in scenario.jumps.values() for own in assignments}
    smooth = {own: writer.fresh("raw") if own in jumping else names[own] for own in model.state}
    copies = {at: {own: writer.fresh("old") for own in model.state} for at in scenario.jumps}
    lines += [
        f"init {each[own]}={value!r}" for each in (smooth, *copies.values()) for own, value in scenario.initial.items()
    ]
    writer.current |= smooth
    _add_jumps(writer, scenario, copies)
    # A changed parameter becomes a function of time, so that the solver need not find an event.
    for at, step in scenario.steps.items():
        for own, (_, value) in step.items():
            lines.append(f"# {own} changes at {model.time} {at:g}")
            writer.current[own] = writer.helper("chg", call("if", _from(at), number(value), name(own)))
    for definition in model.definitions:
        writer.define(names[definition.name], definition.value)
    for own, slope in model.derivatives.items():
        writer.define(f"{smooth[own]}'", slope)
    for at, copy in copies.items():
        for own, slope in model.derivatives.items():
            writer.define(f"{copy[own]}'", call("if", _from(at), number(0), slope))
    lines += [f"aux {names[own]}={writer.current[own]}" for own in model.state if own in jumping]
    if stops := sorted({*scenario.steps, *scenario.jumps, *outline.stops}):
        lines.append("# This state's slope rises at every change, so the solver cannot step over a short one.")
        lines.append(f"init {(clock := writer.fresh('clock'))}={scenario.years!r}")
        writer.define(f"{clock}'", call("add", *map(_from, stops)))
        columns = ["t", *(names[own] for own in model.state)]
        lines += [f"only {','.join(columns[i : i + 20])}" for i in range(0, len(columns), 20)]
    shown = (model.infected or list(model.state))[0]
    lines += [
        f"@ total={scenario.years!r},dt={scenario.years / _OUTPUT_INTERVALS!r},maxstor={3 * _OUTPUT_INTERVALS}",
        "# XPPAUT hands tol to CVODE as the absolute tolerance, and atol as the relative one.",
        f"@ meth=cvode,tol={outline.absolute_across_jumps:g},atol={_RELATIVE:g},bounds=1e30",
        f"@ xp=t,yp={names[shown]},xlo=0,xhi={scenario.years!r},ylo=0,yhi={1.1 * outline.peak(shown) or 1:.3g}",
        "done",
    ]
    return "\n".join(lines) + "\n"


class _Writer:
    """`current` is the name under which each of ours has its value in force."""

    def __init__(self, scenario: Scenario) -> None:
        self.names = xpp_names(scenario.model.symbols)
        self.current, self.lines = dict(self.names), list[str]()
        self._taken = {own.lower() for own in self.names.values()}

    def fresh(self, stem: str) -> str:
        self._taken.add(chosen := next(f"{stem}{i}" for i in range(1, 10**6) if f"{stem}{i}" not in self._taken))
        return chosen

    def symbol(self, helper: str) -> Formula:
        """One of XPPAUT's names, for use in our formulas."""
        self.current[f"#{helper}"] = helper
        return name(f"#{helper}")

    def define(self, left: str, formula: Formula) -> None:
        right = self._text(formula)
        self.lines.append(f"{left}={right}")

    def helper(self, stem: str, formula: Formula | str) -> str:
        right = formula if isinstance(formula, str) else self._text(formula)
        self.lines.append(f"{(own := self.fresh(stem))}={right}")
        return own

    def _text(self, formula: Formula) -> str:
        """XPPAUT cuts long lines, so long parts get names of their own."""
        op = formula.op
        if not formula.args:
            return "t" if op == "time" else self.current[formula.value] if op == "name" else repr(formula.value)
        if op == "add":
            return self._sum(formula)
        args = [self._text(argument) for argument in formula.args]
        args = [self.helper("part", text) if len(text) > _LONGEST_FORMULA else text for text in args]
        if op == "if":
            return "if({})then({})else({})".format(*args)
        if len(args) == 1:
            return {"neg": "-({})", "ceil": "(-flr(-({})))", "floor": "flr({})", "log": "ln({})"}.get(
                op, op + "({})"
            ).format(*args)
        plain = ("pow",) if op in ("mul", "div") else ()
        first, *others = (
            f"({text})" if arg.args and arg.op not in plain else text
            for arg, text in zip(formula.args, args, strict=True)
        )
        for other in others:
            first = self.helper("part", first) if len(first) > _LONGEST_FORMULA else first
            first = f"{first}{_SIGNS[op]}{other}" if op in _SIGNS else f"{op}({first},{other})"
        return first

    def _sum(self, formula: Formula) -> str:
        total = ""
        for term in formula.args:
            sign, term = ("-", term.args[0]) if term.op == "neg" else ("+", term)
            text = self._text(term)
            total, text = (
                self.helper("part", part) if len(part) > _LONGEST_FORMULA else part for part in (total, text)
            )
            total = (total + sign + (f"({text})" if term.op in ("add", "neg", "if") else text)).removeprefix("+")
        return total


def _add_jumps(writer: _Writer, scenario: Scenario, copies: dict[float, dict[str, str]]) -> None:
    """Events that read or set states. XPPAUT's own are inexact, so each reads a copy of the states, frozen then."""
    model, offsets, assigned = scenario.model, dict[str, list[Formula]](), dict[str, Formula]()
    for at, assignments in scenario.jumps.items():
        writer.lines.append(f"# An event at {model.time} {at:g}")
        before = [p for start, p in scenario.phases.items() if start < at] or [scenario.parameters]
        then = {own: number(value) for own, value in before[-1].items()} | assigned
        then |= {own: call("add", writer.symbol(copies[at][own]), *offsets.get(own, ())) for own in model.state}
        for definition in (d for d in model.definitions if d.name in model.used_by(assignments.values())):
            then[definition.name] = writer.symbol(writer.helper("was", definition.value.substituted(then, number(at))))
        for own, formula in assignments.items():
            new = formula.substituted(then, number(at))
            if own in model.state:
                offsets.setdefault(own, []).append(writer.symbol(writer.helper("gap", minus(new, then[own]))))
                new = call("add", name(own), offsets[own][-1])
            else:
                new = assigned[own] = writer.symbol(writer.helper("new", new))
            writer.current[own] = writer.helper("chg", call("if", _from(at), new, name(own)))


def _from(at: float) -> Formula:
    return call("ge", TIME, number(at))


def _comment(text: str) -> str:
    """One line of ASCII, without what XPPAUT would read as an array, a continuation or an include."""
    for letter, word in (("β", "beta"), ("θ", "theta"), ("×", "x")):
        text = text.replace(letter, word)
    return "# " + "".join(c if c.isascii() and (c.isalnum() or c in " .,:;=/_-&()'") else "?" for c in text[:500])
