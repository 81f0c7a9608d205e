"""Many runs of one model at once, as one banded system. They are less exact than single runs, and much quicker."""

import numpy as np

from hivrepro.analysis.equations.system import Array, System, system_of
from hivrepro.analysis.runs.integration import lsoda
from hivrepro.errors import SolverError
from hivrepro.model.model import Model, Values


def advance_all(system: System, x: Array, p: Array, years: float, **options: float | Array) -> Array:
    """Each column of `x` after `years`. The options are LSODA's. A failure is an ArithmeticError."""
    is_count = np.array([[not state.signed] for state in system.model.states])

    def as_columns(y: Array) -> Array:
        """The solver has one run after another in a single vector."""
        return y.reshape(-1, system.size).T

    def derivatives(y: Array, _time: float) -> Array:
        states = as_columns(y)
        # Rounding must not take a count below zero, from where it could run away.
        states = np.where(is_count, np.maximum(states, 0.0), states)
        return system.derivatives(states, p).T.ravel()

    band = system.size - 1
    path = lsoda(derivatives, x.T.ravel(), np.array([years]), ml=band, mu=band, **options)
    return as_columns(path[:, -1])


def final_states(model: Model, parameters: Values, starts: Array, years: float) -> Array:
    """Roughly where many runs are after `years`."""
    system = system_of(model)
    try:
        return advance_all(system, starts, system.parameter_array(parameters), years, rtol=1e-7, atol=1e-12)
    except ArithmeticError as error:
        raise SolverError(f"{model.name}: the ODE solver failed ({error}), so there is no result") from None
