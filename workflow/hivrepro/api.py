"""The public functions: what `hivrepro solve` and `check` do, for a user's own code, with pandas objects as results."""

import os
import warnings
from collections.abc import Container
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hivrepro.analysis.equations.system import admitted
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweeps import sweep as batched
from hivrepro.analysis.variation import Variation
from hivrepro.errors import InputError, SolverError, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.inputs.lookup import find_paper, find_scenario
from hivrepro.inputs.project import Project
from hivrepro.inputs.scenarios import resolve
from hivrepro.inputs.schema import ScenarioSpec, validate
from hivrepro.model import events
from hivrepro.model.scenario import Scenario
from hivrepro.present.words import notes
from hivrepro.present.words.on_runs import on_units

Source = Scenario | str | os.PathLike[str]


def load_scenario(source: Source | None = None, **keys: Any) -> Scenario:
    """A scenario from a YAML file, a paper's name for one, or another scenario.

    The keywords are those of a scenario file (`model`, `set`, `scale`, `initial`, `years`, `changes`, `title`), and
    are laid over it. With `model`, the source may be left out. Raises InputError on bad input.
    """
    if source is None or isinstance(source, Scenario):
        base = source
    else:
        base = find_scenario(source, "load_scenario")
    if base and not keys:
        return base
    if isinstance(keys.get("model"), os.PathLike):
        keys["model"] = os.fspath(keys["model"])
    spec = validate(ScenarioSpec, keys, "load_scenario")
    if spec.base:
        raise InputError("load_scenario", "base", "the first argument is the base")

    caller = Path("load_scenario")  # In place of a file: paths start from the working folder, and errors name it.
    if base is None:
        name = Path(spec.model or "").stem
        return Project.around().loader.laid_over(spec, name, caller)
    model = base.model
    if spec.model:
        model = Project.around().loader.model(spec.model, caller)
    return resolve(spec, f"{base.name} (changed)", model, base, "load_scenario")


def simulate(scenario: Source, times: Any = None) -> pd.DataFrame:
    """The run: a row for each year of output, or for each of `times`, and a column of persons for each state."""
    run, index = _run_at(load_scenario(scenario), times, "simulate")
    table = pd.DataFrame(run.path, index=run.years).reindex(index)
    return _noted(table, notes.on_run(run))


def infections(scenario: Source, times: Any = None) -> pd.DataFrame:
    """By year: `incidence` (new infections in a unit of time), `cumulative`, and `prevalence` (the share infected)."""
    run, index = _run_at(load_scenario(scenario), times, "infections")
    table = pd.DataFrame(run.infections, index=run.years).reindex(index)
    return _noted(table, notes.on_run(run) + notes.on_counts(run))


def averted(scenario: Source, base: Source | None = None) -> float:
    """The new infections of `base` less those of the scenario, over the scenario's years. By default its own base."""
    loaded = load_scenario(scenario)
    if base is not None:
        loaded = replace(loaded, base=load_scenario(base))
    run = Solution(loaded)

    if run.base is None:
        raise InputError(loaded.name, "base", "is missing; give the scenario to compare with as the second argument")
    if run.base.model.time != run.model.time:
        raise InputError(loaded.name, "base", f"counts time in {run.base.model.time}s, not in {run.model.time}s")
    if run.averted is None:
        raise _missing(run, notes.on_averted(run) or notes.on_counts(run))
    return run.averted


def r0(scenario: Source, start: bool = False) -> float:
    """The spectral radius of the next-generation matrix, for the parameters in force at the end; or at the `start`."""
    run = Solution(load_scenario(scenario))
    value = run.r0_start if start else run.r0
    on_value = notes.on_r0_start(run) if start else notes.on_r0(run)
    if value is None:
        raise _missing(run, on_value or notes.on_r0(run))
    for note in on_value + on_units(run.model):
        warnings.warn(note, stacklevel=2)
    return value


def next_generation(scenario: Source) -> tuple[pd.DataFrame, pd.DataFrame]:
    """F and V at the disease-free state, over the infected states. R0 is the spectral radius of F V⁻¹."""
    run = Solution(load_scenario(scenario))
    if run.disease_free is None:
        raise _missing(run, notes.on_r0(run))
    threshold = run.free.threshold
    names = [run.model.states[row].name for row in threshold.rows]
    (F,), (V,) = threshold.transfers
    if np.isnan(F).any() and run.r0 is None:
        raise _missing(run, notes.on_r0(run))

    def labelled(matrix: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(matrix + 0.0, index=names, columns=names)  # Adding zero turns −0 into 0.

    return labelled(F), labelled(V)


def equilibria(scenario: Source) -> pd.DataFrame:
    """A row for each state, with the columns `disease_free` and `equilibrium` (where the run goes); NaN for none."""
    run = Solution(load_scenario(scenario))
    columns = {"disease_free": run.disease_free or {}, "equilibrium": run.equilibrium or {}}
    states = pd.Index(list(run.model.state), name="state")
    table = pd.DataFrame(columns, index=states, dtype=float)

    on_disease_free = notes.on_r0(run) if run.disease_free is None else []
    return _noted(table, on_disease_free + notes.on_equilibrium(run))


def sweep(scenario: Source, sets: Any) -> pd.DataFrame:
    """R0, the stable equilibrium and `converged`, for each row of `sets`.

    Its columns are parameters, which replace those in force at the scenario's end. A set that does not
    converge keeps its row, with NaN.
    """
    base = load_scenario(scenario)
    model = base.model
    table = _as_table(sets, model.parameter)
    final = Solution(base).final_parameters
    columns = _columns_of(table, base)
    set_by_events = {name: final[name] for name in events.set_in_run(model) if name in final}
    values = set_by_events | columns

    is_admitted = np.broadcast_to(admitted(model, Variation.at_the_end(base, values).final), len(table))
    if not is_admitted.all():
        row = int(np.argmin(is_admitted))
        refused = {name: float(column[row]) for name, column in columns.items()}
        at_the_end = replace(base, parameters=final, changes=())
        _explain_refusal(at_the_end, refused, f"sweep, row {table.index[row]}")

    def values_in(rows: Any) -> dict[str, np.ndarray]:
        return {name: np.broadcast_to(value, len(table))[rows] for name, value in values.items()}

    found = batched.sweep(base, values_in, range(len(table)))
    solved = pd.DataFrame(found, index=table.index, columns=["R0", *model.state])
    return solved.assign(converged=batched.converged(model, found))


def check(paper: str | os.PathLike[str], search: bool = False) -> pd.DataFrame:
    """A row for each claim of a paper, given by its file or its name, with the columns of the ledger.

    With `search`, the causes of mismatches are looked for. Where a row is not as the paper's file expects,
    `attrs["unexpected"]` has the lines with which `hivrepro check` fails.
    """
    from hivrepro.present.ledger.ledger import COLUMNS, as_records
    from hivrepro.present.ledger.quick_check import quick_check
    from hivrepro.present.reports.check_report import on_reading

    checked = quick_check(*find_paper(paper), search)
    table = pd.DataFrame(as_records(checked.rows), columns=list(COLUMNS))
    table["gap"] = pd.to_numeric(table["gap"])
    table.attrs["unexpected"] = [line for line in checked.faults if line]
    return _noted(table, on_reading(checked.paper, only_doubts=True))


def _run_at(scenario: Scenario, times: Any, caller: str) -> tuple[Solution, pd.Index]:
    """A run that has these times among its own, and is continued if one lies after its end; and them as an index."""
    if times is None:
        run = Solution(scenario)
        return run, pd.Index(run.years, name="year")

    try:
        wanted = np.array([to_number(time) for time in (times if pd.api.types.is_list_like(times) else [times])])
    except (ValueError, TypeError) as error:
        raise InputError(caller, "times", str(error)) from None
    is_outside = (wanted < 0) | (wanted > limits.YEARS)
    if is_outside.any():
        raise InputError(caller, "times", f"{wanted[is_outside][0]:g} is outside 0 to {limits.YEARS:,}")

    run = Solution(scenario.until(wanted.max(initial=scenario.years)))
    run.years = np.union1d(run.years, wanted)
    return run, pd.Index(wanted, name="year")


def _columns_of(table: pd.DataFrame, base: Scenario) -> dict[str, np.ndarray]:
    columns = {}
    for label, values in table.items():
        name = str(label)
        if name not in base.parameters:
            raise InputError("sweep", name, f"unknown parameter; {suggest(name, base.parameters)}")
        if name in columns:
            raise InputError("sweep", name, "repeated column; keep one")
        columns[name] = _as_numbers(values)
    return columns


def _explain_refusal(base: Scenario, values: dict[str, float], where: str) -> None:
    """Put these values through the checks of a scenario, which raise an InputError that says what is wrong."""
    spec = validate(ScenarioSpec, {"set": values}, where)
    resolve(spec, base.name, base.model, base, where)


def _as_table(sets: Any, parameters: Container[str]) -> pd.DataFrame:
    """A Series is one column, or one set if it is a row of a table. A dict of plain numbers is one set too."""
    if isinstance(sets, pd.Series):
        is_a_row = sets.name not in parameters and any(label in parameters for label in sets.index)
        if is_a_row:
            return sets.to_frame().T
    if isinstance(sets, dict):
        has_columns = any(pd.api.types.is_list_like(value) for value in sets.values())
        if not has_columns:
            sets = [sets]
    try:
        return pd.DataFrame(sets)
    except (ValueError, TypeError) as error:
        raise InputError("sweep", "sets", f"must be a table with a column for each parameter: {error}") from None


def _as_numbers(column: pd.Series) -> np.ndarray:
    """Cells of any other type than NumPy's doubles and integers are read one by one, as in a scenario file."""
    holds_integers = isinstance(column.dtype, np.dtype) and np.isdtype(column.dtype, "integral")
    if holds_integers or column.dtype == np.float64:
        return column.to_numpy(dtype=float)

    numbers = np.empty(len(column))
    for row, cell in enumerate(column.array):
        is_missing = cell is None or cell is pd.NA
        try:
            numbers[row] = to_number(np.nan if is_missing else cell)
        except ValueError as error:
            raise InputError(f"sweep, row {column.index[row]}", f"set.{column.name}", str(error)) from None
    return numbers


def _missing(run: Solution, reasons: list[str]) -> SolverError:
    return SolverError(f"{run.scenario.name}: {' '.join(reasons)}")


def _noted(table: pd.DataFrame, its_notes: list[str]) -> pd.DataFrame:
    """Give each note as a warning, and keep them with the table."""
    for note in its_notes:
        warnings.warn(note, stacklevel=3)
    if its_notes:
        table.attrs["notes"] = its_notes
    return table
