"""A scenario as an XPPAUT .ode file."""

import re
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
_OF_ONE_ARGUMENT = {"neg": "-({})", "ceil": "(-flr(-({})))", "floor": "flr({})", "log": "ln({})"}
_COLUMNS_IN_A_LINE = 20
_SIGNS = {**COMPARISONS, "add": "+", "mul": "*", "div": "/", "pow": "^", "and": "&", "or": "|"}


def xpp_names(names: Iterable[str]) -> dict[str, str]:
    """XPPAUT ignores case and cuts long names, so x becomes x_i beside X, and a long name is shortened."""
    chosen: dict[str, str] = {}
    taken = set(_RESERVED)
    for ours in names:
        short = ours if len(ours) <= _LONGEST_NAME else ours.replace("bar", "b").replace("lambda", "lam")
        if short.lower() in taken:
            short += "_i"
        serial = len(chosen)
        while len(short) > _LONGEST_NAME or short.lower() in taken or not short[0].isalpha():
            short = f"v{serial}_{ours}"[:_LONGEST_NAME]
            serial += 1
        chosen[ours] = short
        taken.add(short.lower())
    return chosen


def to_xpp(outline: Outline, heading: str) -> str:
    file = _File(outline)
    file.describe(heading)
    file.add_values()
    file.add_jumps()
    file.add_changes_of_parameters()
    file.add_equations()
    file.add_clock()
    file.add_options()
    return "\n".join(file.writer.lines) + "\n"


class _File:
    """XPPAUT's own events are inexact, so a state that jumps is written as a smooth state plus its jumps.

    Each jump reads its values from a copy of all states, which stops moving at that time.
    """

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.scenario = outline.scenario
        self.model = outline.scenario.model
        self.writer = _Writer(self.scenario)
        self.names = self.writer.names
        self.lines = self.writer.lines
        self.jumping = set[str]().union(*self.scenario.jumps.values())
        self.smooth = {ours: self._smooth_name(ours) for ours in self.model.state}
        self.copies = {at: self._new_copy() for at in self.scenario.jumps}

    def describe(self, heading: str) -> None:
        model = self.model
        about = f"{model.title}, scenario {self.scenario.name}, exported by hivrepro. Time is in {model.time}s."
        for text in (heading, about, *self.outline.caveats(can_set_tolerance=True)):
            self.lines.append(_comment(text))
        for ours, theirs in self.names.items():
            if ours != theirs:
                self.lines.append(f"# {ours} is called {theirs} here")

    def add_values(self) -> None:
        """Past XPPAUT's limit on parameters, the rest become constants."""
        for position, (ours, value) in enumerate(self.scenario.phases[0].items()):
            keyword = "par " if position < _MOST_PARAMETERS else ""
            self.lines.append(f"{keyword}{self.names[ours]}={value!r}")
        for states in (self.smooth, *self.copies.values()):
            for ours, size in self.scenario.initial.items():
                self.lines.append(f"init {states[ours]}={size!r}")
        self.writer.current |= self.smooth

    def add_jumps(self) -> None:
        writer = self.writer
        jumps_so_far: dict[str, list[Formula]] = {state: [] for state in self.model.state}
        assigned: dict[str, Formula] = {}
        for at, assignments in self.scenario.jumps.items():
            self.lines.append(f"# An event at {self.model.time} {at:g}")
            before = self._values_before(at, jumps_so_far, assigned)
            for ours, formula in assignments.items():
                new = formula.substituted(before, number(at))
                if ours in self.model.state:
                    jump = writer.symbol(writer.helper("gap", minus(new, before[ours])))
                    jumps_so_far[ours].append(jump)
                    new = call("add", name(ours), jump)
                else:
                    new = writer.symbol(writer.helper("new", new))
                    assigned[ours] = new
                writer.current[ours] = writer.helper("chg", call("if", _from(at), new, name(ours)))

    def add_changes_of_parameters(self) -> None:
        """A changed parameter becomes a function of time, so that the solver need not find an event."""
        for at, step in self.scenario.steps.items():
            for ours, (_, value) in step.items():
                self.lines.append(f"# {ours} changes at {self.model.time} {at:g}")
                in_force = call("if", _from(at), number(value), name(ours))
                self.writer.current[ours] = self.writer.helper("chg", in_force)

    def add_equations(self) -> None:
        writer = self.writer
        model = self.model
        for definition in model.definitions:
            writer.define(self.names[definition.name], definition.value)
        for ours, derivative in model.derivatives.items():
            writer.define(f"{self.smooth[ours]}'", derivative)
        for at, copy in self.copies.items():
            for ours, derivative in model.derivatives.items():
                writer.define(f"{copy[ours]}'", call("if", _from(at), number(0), derivative))
        for ours in model.state:
            if ours in self.jumping:
                self.lines.append(f"aux {self.names[ours]}={writer.current[ours]}")

    def add_clock(self) -> None:
        stops = sorted({*self.scenario.steps, *self.scenario.jumps, *self.outline.stops})
        if not stops:
            return
        clock = self.writer.fresh("clock")
        self.lines.append("# This state's slope rises at every change, so the solver cannot step over a short one.")
        self.lines.append(f"init {clock}={self.scenario.years!r}")
        self.writer.define(f"{clock}'", call("add", *map(_from, stops)))
        columns = ["t", *(self.names[ours] for ours in self.model.state)]
        for start in range(0, len(columns), _COLUMNS_IN_A_LINE):
            self.lines.append("only " + ",".join(columns[start : start + _COLUMNS_IN_A_LINE]))

    def add_options(self) -> None:
        years = self.scenario.years
        shown = (self.model.infected or list(self.model.state))[0]
        top = 1.1 * self.outline.peak(shown) or 1
        self.lines += [
            f"@ total={years!r},dt={years / _OUTPUT_INTERVALS!r},maxstor={3 * _OUTPUT_INTERVALS}",
            "# XPPAUT hands tol to CVODE as the absolute tolerance, and atol as the relative one.",
            f"@ meth=cvode,tol={self.outline.absolute_across_jumps:g},atol={_RELATIVE:g},bounds=1e30",
            f"@ xp=t,yp={self.names[shown]},xlo=0,xhi={years!r},ylo=0,yhi={top:.3g}",
            "done",
        ]

    def _smooth_name(self, state: str) -> str:
        return self.writer.fresh("raw") if state in self.jumping else self.names[state]

    def _new_copy(self) -> dict[str, str]:
        return {state: self.writer.fresh("old") for state in self.model.state}

    def _values_before(
        self, at: float, jumps_so_far: dict[str, list[Formula]], assigned: dict[str, Formula]
    ) -> dict[str, Formula]:
        """The value of all that the jump at this time may read."""
        scenario = self.scenario
        writer = self.writer
        earlier_phases = [parameters for start, parameters in scenario.phases.items() if start < at]
        parameters = earlier_phases[-1] if earlier_phases else scenario.parameters
        values = {ours: number(value) for ours, value in parameters.items()} | assigned
        for state, copy in self.copies[at].items():
            values[state] = call("add", writer.symbol(copy), *jumps_so_far[state])
        needed = self.model.used_by(scenario.jumps[at].values())
        for definition in self.model.definitions:
            if definition.name in needed:
                value = definition.value.substituted(values, number(at))
                values[definition.name] = writer.symbol(writer.helper("was", value))
        return values


class _Writer:
    """Formulas in XPPAUT's syntax. `current` is the name under which each of ours has its value in force."""

    def __init__(self, scenario: Scenario) -> None:
        self.names = xpp_names(scenario.model.symbols)
        self.current = dict(self.names)
        self.lines: list[str] = []
        self._taken = {ours.lower() for ours in self.names.values()}

    def fresh(self, stem: str) -> str:
        serial = 1
        while f"{stem}{serial}" in self._taken:
            serial += 1
        self._taken.add(f"{stem}{serial}")
        return f"{stem}{serial}"

    def symbol(self, helper: str) -> Formula:
        """One of XPPAUT's names, for use in our formulas."""
        self.current[f"#{helper}"] = helper
        return name(f"#{helper}")

    def define(self, left: str, formula: Formula) -> None:
        right = self._text(formula)
        self.lines.append(f"{left}={right}")

    def helper(self, stem: str, formula: Formula) -> str:
        """Defines a new name, and gives it."""
        return self._named(stem, self._text(formula))

    def _named(self, stem: str, text: str) -> str:
        ours = self.fresh(stem)
        self.lines.append(f"{ours}={text}")
        return ours

    def _short(self, text: str) -> str:
        """XPPAUT cuts long lines, so a long part gets a name of its own."""
        return self._named("part", text) if len(text) > _LONGEST_FORMULA else text

    def _text(self, formula: Formula) -> str:
        op = formula.op
        if op == "time":
            return "t"
        if op == "name":
            return self.current[formula.value]
        if op == "number":
            return repr(formula.value)
        if op == "add":
            return self._sum(formula)
        texts = [self._text(argument) for argument in formula.args]
        texts = [self._short(text) for text in texts]
        if op == "if":
            return "if({})then({})else({})".format(*texts)
        if len(texts) == 1:
            return _OF_ONE_ARGUMENT.get(op, op + "({})").format(texts[0])
        return self._chain(formula, texts)

    def _chain(self, formula: Formula, texts: list[str]) -> str:
        """An operation on two or more arguments, taken from the left."""
        op = formula.op
        operands = []
        for argument, text in zip(formula.args, texts, strict=True):
            binds_tighter = argument.op == "pow" and op in ("mul", "div")
            operands.append(f"({text})" if argument.args and not binds_tighter else text)
        chain = operands[0]
        for operand in operands[1:]:
            chain = self._short(chain)
            if op in _SIGNS:
                chain = f"{chain}{_SIGNS[op]}{operand}"
            else:
                chain = f"{op}({chain},{operand})"
        return chain

    def _sum(self, formula: Formula) -> str:
        total = ""
        for signed in formula.args:
            sign = "-" if signed.op == "neg" else "+"
            term = signed.args[0] if signed.op == "neg" else signed
            text = self._text(term)
            total = self._short(total)
            text = self._short(text)
            if term.op in ("add", "neg", "if"):
                text = f"({text})"
            total = (total + sign + text).removeprefix("+")
        return total


def _from(at: float) -> Formula:
    return call("ge", TIME, number(at))


def _comment(text: str) -> str:
    """One line of ASCII, without what XPPAUT would read as an array, a continuation or an include."""
    for letter, word in (("β", "beta"), ("θ", "theta"), ("×", "x")):
        text = text.replace(letter, word)
    return "# " + re.sub(r"[^A-Za-z0-9 .,:;=/_&()'-]", "?", text[:500])
