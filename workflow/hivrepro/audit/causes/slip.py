"""A slip: a change to a paper's parameters, to its arithmetic, or to how its run was made and read."""

from functools import partial
from typing import NamedTuple

from hivrepro.inputs.paper_files.claim_kinds import PublishedSpec
from hivrepro.model.formula import Formula, call, minus, number
from hivrepro.model.quantities import R0, rewritten

MANTISSAS = ("1", "1.5", "2", "2.5", "3", "4", "5", "6", "7", "8", "9")
"""A round value is one of these, times a power of ten."""
ROUND_TIMES = (
    0.0,
    *(float(f"{mantissa}e{power}") for power in range(3) for mantissa in MANTISSAS),
    1000.0,
    1500.0,
    2000.0,
)


class NewValue(NamedTuple):
    """It stands wherever the parameter has the `printed` value; with None, in every scenario."""

    name: str
    value: float
    printed: float | None = None


class Slip(NamedTuple):
    """Each field's default means no change. present/words/slips.py says what each does."""

    new_values: tuple[NewValue, ...] = ()
    exchanged: tuple[tuple[str, ...], ...] = ()
    rounded: tuple[tuple[str, int], ...] = ()
    without_changes: bool = False

    start: str = ""
    hold: bool | None = None
    euler_step: float = 0.0

    read_at: float | None = None
    reads_r0: bool = False
    starts_at_one: bool = False
    r0_power: float = 1.0
    patch: tuple[str, ...] = ()
    plain_derivative: bool = False
    parts_rounded: bool = False

    factor: float = 1.0
    digits_exchanged: int = 0
    """The position of the second of the two digits."""
    cut_off: bool = False

    def over(self, given: "Slip") -> "Slip":
        """Both slips together, with their parts in a fixed order. Where both set something, this one holds."""
        fields = given._asdict()
        for field, value in self._asdict().items():
            if value != self._field_defaults[field]:
                fields[field] = value

        new_values = {new.name: new for new in given.new_values + self.new_values}
        pairs = [tuple(sorted(pair)) for pair in given.exchanged + self.exchanged]
        rounded = dict(given.rounded + self.rounded)
        fields["new_values"] = tuple(new_values[name] for name in sorted(new_values))
        fields["exchanged"] = tuple(sorted(pairs))
        fields["rounded"] = tuple(sorted(rounded.items()))
        return Slip(**fields)

    @property
    def of_the_run(self) -> "Slip":
        """The part of it that makes another run."""
        return Slip(
            new_values=self.new_values,
            exchanged=self.exchanged,
            without_changes=self.without_changes,
            start=self.start,
            hold=self.hold,
            euler_step=self.euler_step,
        )

    @property
    def is_in_parameters(self) -> bool:
        """Whether it changes nothing but parameters, or the arithmetic of a closed form."""
        return self == Slip(self.new_values, self.exchanged, self.rounded, self.without_changes)

    @property
    def is_in_writing(self) -> bool:
        """Whether it was made in writing one number down, so that it says nothing of the others."""
        return self.factor != 1 or bool(self.digits_exchanged)

    @property
    def as_in_config(self) -> "Slip":
        """The slip with only what a variant in config can say."""
        new_values = tuple(new._replace(printed=None) for new in self.new_values)
        return self._replace(new_values=new_values, reads_r0=False, parts_rounded=False)

    def applied_to(self, formula: Formula, decimals: int, end: float) -> Formula:
        """The formula as it was then worked out. `decimals` are those of the printed number, and `end` is the run's."""
        if self.parts_rounded:
            formula = _with_parts_rounded(formula, decimals)
        if self.starts_at_one:
            formula = rewritten(formula, partial(_from_time_one, end=end))
        if self.patch or self.r0_power != 1:
            formula = rewritten(formula, self._with_other_r0)
        if self.plain_derivative:
            formula = rewritten(formula, _as_derivative)
        if self.factor != 1:
            formula = call("mul", formula, number(self.factor))
        return formula

    def _with_other_r0(self, part: Formula) -> Formula:
        if part != R0:
            return part
        r0 = Formula("R0_of", value=self.patch) if self.patch else R0
        return call("pow", r0, number(self.r0_power))

    @property
    def size(self) -> int:
        """How many changes it makes."""
        others = self._replace(new_values=(), exchanged=(), rounded=())
        changed = [field for field, value in others._asdict().items() if value != self._field_defaults[field]]
        return len(self.new_values) + len(self.exchanged) + len(self.rounded) + len(changed)


NO_SLIP = Slip()


def named_slips(published: PublishedSpec) -> dict[str, Slip]:
    """The variants of a published file, which are slips with a name."""
    slips: dict[str, Slip] = {}
    for name, variant in published.variants.items():
        slip = Slip(
            new_values=tuple(NewValue(parameter, value) for parameter, value in variant.set.items()),
            exchanged=(variant.exchange,) if variant.exchange else (),
            rounded=tuple(variant.round.items()),
            without_changes=variant.before_changes,
            start=variant.start,
            hold=variant.hold,
            read_at=variant.read_at,
        )
        given = slips[variant.given] if variant.given else NO_SLIP
        slips[name] = slip.over(given)
    return slips


def parts_of(formula: Formula) -> list[Formula]:
    """The terms of a sum, also where the sum stands inside a quantity, as in equilibrium(I + A)."""
    if formula.op == "add":
        return list(formula.args)
    if formula.op in ("equilibrium", "disease_free", "final", "at", "total"):
        inner, *time = formula.args
        if inner.op == "add":
            return [formula._replace(args=(term, *time)) for term in inner.args]
    return []


def _as_derivative(part: Formula) -> Formula:
    return part._replace(op="derivative") if part.op == "elasticity" else part


def _from_time_one(part: Formula, end: float) -> Formula:
    """If the run starts at 1, every time is 1 later than ours."""
    if part.op == "peak_time":
        return call("add", part, number(1))
    if part.op not in ("at", "final"):
        return part
    time = part.args[1] if part.op == "at" else number(end)
    return Formula("at", (part.args[0], minus(time, number(1))))


def _with_parts_rounded(formula: Formula, decimals: int) -> Formula:
    rounded = [Formula("round", (part,), decimals) for part in parts_of(formula)]
    return call("add", *rounded) if rounded else formula
