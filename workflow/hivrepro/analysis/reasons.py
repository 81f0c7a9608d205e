"""Why a value is missing: a kind and its data. present/words/reasons.py has the sentences."""

from dataclasses import dataclass
from enum import Enum, auto

from hivrepro.errors import SolverError


class Why(Enum):
    # A run settles nowhere.
    STILL_CHANGING = auto()
    KEEPS_GROWING = auto()
    KEEPS_OSCILLATING = auto()
    NOT_SETTLED = auto()
    DIES_OUT = auto()
    COMES_FROM_OUTSIDE = auto()
    SOLVER_FAILED = auto()
    CONTINUATION_FAILED = auto()

    # There is no R0.
    NO_INFECTED_STATE = auto()
    NEW_INFECTIONS_UNNAMED = auto()
    RATE_JUMPS = auto()
    NO_SLOPE_AT_ZERO = auto()
    RUNS_BACKWARDS = auto()
    NEVER_LEAVE = auto()
    UNMARKED_GROWTH = auto()
    NOT_IN_PROPORTION = auto()
    DEPENDS_ON_SHARING = auto()
    NO_R0_ALONE = auto()

    # Something cannot be counted.
    NO_NEW_INFECTIONS = auto()
    SIZE_UNKNOWN = auto()
    ABOVE_POPULATION = auto()
    ENDLESS_COUNT = auto()

    # A formula has no value.
    NO_ENDEMIC_ROOT = auto()
    NO_SINGLE_SLOPE = auto()
    ZERO_HAS_NO_ELASTICITY = auto()
    NO_CROSSING = auto()
    FEWER_EIGENVALUES = auto()
    SAME_THROUGHOUT = auto()
    UNDEFINED = auto()
    NEAR_A_TIE = auto()
    SETTLES_SLOWLY = auto()


@dataclass(frozen=True)
class Reason:
    why: Why
    names: tuple[str, ...] = ()
    """The states, flows, parameters or operations that it concerns."""
    time: float = 0.0
    """How far a run was followed, in `unit`."""
    unit: str = ""
    message: str = ""
    """That of a solver which failed."""
    without_infection: bool = False
    """Whether it is of the run with the infection taken out."""
    in_base: bool = False
    has_shares: bool = False
    """Whether the shares of the population settle, though its size does not."""
    r0_of_shares: float | None = None


class NoValue(SolverError):
    """A quantity that must be there is missing."""

    def __init__(self, scenario: str, quantity: str, why: Reason) -> None:
        super().__init__(f"{scenario}: it has no {quantity}; `hivrepro solve` says why")
        self.why = why


def reason_of(error: SolverError) -> Reason:
    return error.why if isinstance(error, NoValue) else Reason(Why.SOLVER_FAILED, message=error.reason)
