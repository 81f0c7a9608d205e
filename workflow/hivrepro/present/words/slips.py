"""Slips and causes in words. Where a paper's file names a slip, it has that file's words."""

from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.causes.slip import Slip, named_slips
from hivrepro.inputs.paper import Paper
from hivrepro.text import listing

_MOST_NAMED = 4


def of_slip(slip: Slip) -> str:
    parts = [f"{new.name} = {new.value:g}" for new in slip.new_values]
    parts += [f"{first} and {second} exchanged" for first, second in slip.exchanged]
    parts += [f"{name.replace('_', ' ')} rounded to {decimals} decimals" for name, decimals in slip.rounded]
    what_is_read = "R0 taken among the uninfected" if slip.reads_r0 else "the run read"
    others = {
        "without the run's changes": slip.without_changes,
        f"{what_is_read} at time {slip.read_at or 0:g}": slip.read_at is not None,
        f"started as {slip.start} is": slip.start,
        f"the switch held in its {'first' if slip.hold else 'second'} branch": slip.hold is not None,
        f"Euler's method with a fixed step of {slip.euler_step:g}": slip.euler_step,
        "a run that starts at time 1 rather than 0": slip.starts_at_one,
        "the square of R0": slip.r0_power > 1,
        "the square root of R0": slip.r0_power < 1,
        f"the R0 of one patch, {listing(slip.patch)}, given for the whole": slip.patch,
        "a derivative printed for an elasticity": slip.plain_derivative,
        "each part rounded before the sum": slip.parts_rounded,
        "a percentage given for a share": slip.factor > 1,
        "a share given for a percentage": slip.factor < 1,
        "two neighbouring digits exchanged": slip.digits_exchanged,
        "values cut off rather than rounded": slip.cut_off,
    }
    return ", ".join(parts + [words for words, applies in others.items() if applies])


def name_of(paper: Paper, slip: Slip) -> str:
    """That of the variant which is this slip; empty if none is. Config can do no more than name a slip."""
    names = [name for name, variant in named_slips(paper.published).items() if variant == slip.as_in_config]
    return names[0] if names else ""


def of_cause(paper: Paper, cause: Cause) -> str:
    """Where rivals fit as well, none is put first."""
    descriptions = sorted(_described(paper, slip) for slip in (cause.slip, *cause.rivals))
    if not cause.rivals:
        return descriptions[0]
    examples = "; ".join(descriptions[:_MOST_NAMED])
    if len(descriptions) > _MOST_NAMED:
        examples += "; …"
    return f"any one of {len(descriptions):,} rival slips that fit equally well ({examples})"


def _described(paper: Paper, slip: Slip) -> str:
    name = name_of(paper, slip)
    if not name:
        return of_slip(slip)
    description = paper.published.variants[name].description
    return f"{description}, and {of_slip(Slip(parts_rounded=True))}" if slip.parts_rounded else description
