"""The batched sweep against libRoadRunner, and its growth with the number of sets. Prints JSON.

Usage: python sweeps.py speedup | python sweeps.py SETS
"""

import json
import sys
import time
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array, stack
from hivrepro.analysis.sweeps.design import Design
from hivrepro.exchange.crosscheck.simulators import load_roadrunner
from hivrepro.exchange.sbml import to_sbml
from hivrepro.exchange.tolerances import Outline
from hivrepro.inputs.project import Project

SETS = 10_000
REPEATS = 5
"""So that our side is timed over about as long as RoadRunner's, on a machine whose speed wanders."""
SETTLED_BY = 1e5
TOLERANCES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10)
AGREEMENT = 1e-6


class Swept(NamedTuple):
    design: Design
    points: Array
    solved: Array
    """A row for each point: R0, and then the equilibrium."""
    seconds: float


def sweep(model: str, sets: int) -> Swept:
    project = Project()
    design = Design(project, project.settings().robustness, model)
    random = np.random.default_rng(design.seed)
    points = random.random((sets, len(design.ranges.names)))
    design.evaluate(points[:1])  # Compiling the model is left out on both sides.

    start = time.perf_counter()
    for _ in range(REPEATS):
        solved = design.evaluate(points)
    seconds = (time.perf_counter() - start) / REPEATS
    return Swept(design, points, solved, seconds)


def sweep_in_roadrunner(ours: Swept, tolerance: float) -> tuple[Array, float]:
    """The equilibria of the same points, and the seconds that they took."""
    ranges = ours.design.ranges
    names = list(ours.design.model.parameter)
    values = ranges.parameters_at(ours.points)
    sets = stack([values[name] for name in names]).T.copy()

    sbml = to_sbml(Outline(ranges.base), ranges.base.title)
    runner = load_roadrunner(sbml, tolerance, 1e-9)
    ids = runner.model.getGlobalParameterIds()
    indices = np.array([ids.index(name) for name in names], dtype=np.int32)

    settled = []
    start = time.perf_counter()
    for parameters in sets:
        runner.reset()
        runner.model.setGlobalParameterValues(indices, parameters)
        runner.oneStep(0, SETTLED_BY)
        settled.append(runner.model.getFloatingSpeciesAmounts())
    seconds = time.perf_counter() - start
    return np.array(settled), seconds


def speedup(model: str) -> dict[str, float]:
    """RoadRunner gets the loosest of its tolerances at which it agrees with us, which is its quickest."""
    ours = sweep(model, SETS)
    equilibria = ours.solved[:, 1:]
    for tolerance in TOLERANCES:
        theirs, seconds = sweep_in_roadrunner(ours, tolerance)
        differences = np.abs(theirs - equilibria) / np.maximum(equilibria, 1.0)
        largest = float(np.max(differences))
        if largest <= AGREEMENT:
            return {
                "ours_s": ours.seconds,
                "roadrunner_s": seconds,
                "roadrunner_tolerance": tolerance,
                "largest_difference": largest,
            }
    sys.exit(f"{model}: RoadRunner differs from the sweep by {largest:g}")


def growth(sets: int) -> dict[str, float]:
    ours = sweep("hsieh", sets)
    is_unsolved = np.isnan(ours.solved).any(axis=1)
    return {"seconds": ours.seconds, "unsolved": int(is_unsolved.sum())}


if __name__ == "__main__":
    if sys.argv[1] == "speedup":
        print(json.dumps({model: speedup(model) for model in ("hsieh", "kaur")}))
    else:
        print(json.dumps(growth(int(sys.argv[1]))))
