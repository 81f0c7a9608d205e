"""The batched sweep against libRoadRunner, and its growth with the number of sets. Prints JSON.

Usage: python sweeps.py speedup | python sweeps.py SETS
"""

import json
import sys
import time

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


def ours(model: str, sets: int) -> tuple[Design, Array, Array, float]:
    project = Project()
    design = Design(project, project.settings().robustness, model)
    points = np.random.default_rng(design.seed).random((sets, len(design.ranges.names)))
    design.evaluate(points[:1])  # Compiling the model is left out on both sides.
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        found = design.evaluate(points)
        seconds.append(time.perf_counter() - start)
    return design, points, found, float(np.mean(seconds))


def speedup(model: str) -> dict[str, float]:
    """RoadRunner gets the loosest of its tolerances at which it agrees with us, which is its quickest."""
    design, points, found, seconds = ours(model, SETS)
    names, base = list(design.model.parameter), design.ranges.base
    values = design.ranges.at(points)
    sets = stack([values[name] for name in names]).T.copy()
    sbml = to_sbml(Outline(base), base.title)
    for tolerance in TOLERANCES:
        runner = load_roadrunner(sbml, tolerance, 1e-9)
        indices = np.array([runner.model.getGlobalParameterIds().index(name) for name in names], dtype=np.int32)
        settled, start = [], time.perf_counter()
        for row in sets:
            runner.reset()
            runner.model.setGlobalParameterValues(indices, row)
            runner.oneStep(0, SETTLED_BY)
            settled.append(runner.model.getFloatingSpeciesAmounts())
        theirs = time.perf_counter() - start
        difference = float(np.max(np.abs(settled - found[:, 1:]) / np.maximum(found[:, 1:], 1.0)))
        if difference <= AGREEMENT:
            return {
                "ours_s": seconds,
                "roadrunner_s": theirs,
                "roadrunner_tolerance": tolerance,
                "largest_difference": difference,
            }
    sys.exit(f"{model}: RoadRunner differs from the sweep by {difference:g}")


if __name__ == "__main__":
    if sys.argv[1] == "speedup":
        print(json.dumps({model: speedup(model) for model in ("hsieh", "kaur")}))
    else:
        *_, solved, elapsed = ours("hsieh", int(sys.argv[1]))
        print(json.dumps({"seconds": elapsed, "unsolved": int(np.isnan(solved).any(axis=1).sum())}))
