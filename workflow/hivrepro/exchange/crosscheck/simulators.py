"""Drivers for the outside simulators. Each trajectory has a row for each time: the year, then the states."""

import contextlib
import io
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.errors import SolverError

_POINTS = 2001
_SETTLED_BY = 1e9
_FEW = 1e-8


def load_roadrunner(sbml: str, relative: float = 1e-12, absolute: float = 1e-14) -> Any:
    import roadrunner

    runner = roadrunner.RoadRunner(sbml)
    runner.integrator.relative_tolerance = relative
    runner.integrator.absolute_tolerance = absolute
    runner.integrator.maximum_num_steps = 1_000_000
    return runner


def roadrunner_trajectory(sbml: Path, states: Sequence[str], years: float, absolute: float) -> Array:
    runner = load_roadrunner(sbml.read_text("utf-8"), absolute=absolute)
    return np.array(runner.simulate(0, years, _POINTS, ["time", *states]))


def roadrunner_r0(
    sbml: Path, start: Mapping[str, float], infected: Sequence[str], infections: Mapping[str, Collection[str]]
) -> float:
    """R0 from RoadRunner's reaction rates alone, at the state where its own run without infection settles.

    `infections` has, for each reaction, the states whose change counts as new infections.
    """
    runner = load_roadrunner(sbml.read_text("utf-8"))
    stoichiometry = runner.getFullStoichiometryMatrix()
    rows = [stoichiometry.rownames.index(name) for name in infected]
    changes = np.array(stoichiometry)[rows]
    new_infections = changes * [
        [name in infections.get(reaction, ()) for reaction in stoichiometry.colnames] for name in infected
    ]

    for name in infected:  # Held at nobody, so that rounding starts no epidemic.
        should_recompile = name == infected[-1]
        runner.setBoundary(name, True, should_recompile)
    for name, size in start.items():
        runner[name] = size
    runner.simulate(0, _SETTLED_BY, 2)

    few = _FEW * sum(start.values())
    derivatives = np.column_stack([_central_difference(runner, name, few) for name in infected])
    F = new_infections @ derivatives
    V = (new_infections - changes) @ derivatives
    eigenvalues = np.linalg.eigvals(F @ np.linalg.pinv(V))
    return float(np.abs(eigenvalues).max())


def _central_difference(runner: Any, state: str, step: float) -> Array:
    """The derivative of each reaction's rate against a state that is empty."""
    runner[state] = step
    above = np.array(runner.model.getReactionRates())
    runner[state] = -step
    below = np.array(runner.model.getReactionRates())
    runner[state] = 0.0
    return (above - below) / (2 * step)


def xppaut_trajectory(ode: Path) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(ode, Path(folder, "model.ode"))
        command = [shutil.which("xppaut") or "xppaut", "model.ode", "-silent"]
        # With HOME here, a user's .xpprc cannot change the run.
        done = subprocess.run(
            command,
            cwd=folder,
            env={"HOME": folder},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=600,
            check=False,
        )
        output = Path(folder, "output.dat")
        # XPPAUT exits with 0 on a malformed model.
        if not output.exists() or not output.stat().st_size:
            raise SolverError(f"XPPAUT wrote no output: {done.stdout.decode(errors='replace').strip()[-200:]}")
        return np.loadtxt(output, ndmin=2)


def tellurium_reports(archive: Path) -> dict[str, dict[str, Array]]:
    """Run every SED-ML file of an archive. Gives each figure's data generators by id."""
    from tellurium.sedml.tesedml import executeCombineArchive

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        results = executeCombineArchive(str(archive), workingDir=folder, createOutputs=False)
    reports = {}
    for sedml, result in results.items():
        figure = Path(sedml).stem
        reports[figure] = {name: np.ravel(values) for name, values in result["dataGenerators"].items()}
    return reports
