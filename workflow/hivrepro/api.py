"""The public functions: what `hivrepro solve` does, for a user's own code, with pandas objects as results."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hivrepro.analysis import sweep as batched
from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError, suggest
from hivrepro.inputs.project import Project
from hivrepro.inputs.scenarios import SUFFIXES, resolve
from hivrepro.inputs.schema import ScenarioSpec, validate
from hivrepro.model.scenario import Scenario

Source = Scenario | str | os.PathLike[str]


def load_scenario(source: Source, **keys: Any) -> Scenario:
    """A scenario from a YAML file, a paper's name for one ("hsieh2006/fig02"), or another scenario.

    The keywords are those of a scenario file (`set`, `scale`, `initial`, `years`, `changes`, `title`), and
    are laid over it. Raises InputError on bad input.
    """
    if isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, str) and Path(source).suffix.lower() not in SUFFIXES and not Path(source).is_file():
        scenario = Project().scenario(source, "load_scenario")
    else:
        scenario = Project.around(Path(source)).read_scenario(Path(source))
    if not keys:
        return scenario
    spec = validate(ScenarioSpec, keys, "load_scenario")
    if spec.base:
        raise InputError("load_scenario", "base", "the first argument is the base")
    return resolve(spec, f"{scenario.name} (changed)", scenario, "load_scenario")


def simulate(scenario: Source) -> pd.DataFrame:
    """The run: a row for each year of output, and a column of persons for each state."""
    run = Solution(load_scenario(scenario))
    return pd.DataFrame(run.path, index=pd.Index(run.years, name="year"))


def r0(scenario: Source) -> float:
    """The spectral radius of the next-generation matrix, for the parameters in force at the end."""
    return Solution(load_scenario(scenario)).r0


def equilibria(scenario: Source) -> pd.DataFrame:
    """A row for each state, with the columns `disease_free` and `equilibrium` (the stable one)."""
    run = Solution(load_scenario(scenario))
    return pd.DataFrame({"disease_free": run.disease_free, "equilibrium": run.equilibrium}).rename_axis("state")


def sweep(scenario: Source, sets: pd.DataFrame) -> pd.DataFrame:
    """R0, the stable equilibrium and `converged`, for each row of `sets`.

    Its columns are parameters, which replace those in force at the scenario's end. A set that does not
    converge keeps its row, with NaN.
    """
    base, table = load_scenario(scenario), pd.DataFrame(sets)
    model, columns = base.model, {}
    for name, values in table.items():
        if name not in model.parameter:
            raise InputError("sweep", str(name), f"unknown parameter; {suggest(str(name), model.parameter)}")
        if name in columns:
            raise InputError("sweep", str(name), "repeated column; keep one")
        columns[str(name)] = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    p = base.final_parameters
    for row in np.flatnonzero(~np.broadcast_to(model.admits(p | columns), len(table)))[:1]:
        # The scenario checks say what is wrong with the first set that the model does not admit.
        where = f"sweep, row {table.index[row]}"
        spec = validate(ScenarioSpec, {"set": {name: float(v[row]) for name, v in columns.items()}}, where)
        resolve(spec, base.name, replace(base, parameters=p, changes=()), where)
    found = batched.sweep(model, lambda rows: p | {n: v[rows] for n, v in columns.items()}, range(len(table)))
    solved = pd.DataFrame(found, index=table.index, columns=["R0", *model.state])
    return solved.assign(converged=solved.notna().all(axis=1))
