"""The Saltelli design of each model's sweep, and its evaluation, whole or in parts."""

from typing import Any

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.analysis.sweeps.sweep import share_of, sweep
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness


class Design:
    def __init__(self, project: Project, settings: Robustness, model: str) -> None:
        spec = settings.models[model]
        self.ranges = Ranges(project.scenario(spec.base), spec.within_factor, spec.between, spec.one_minus)
        self.name = model
        self.model = self.ranges.base.model
        self.seed = settings.seed
        self.samples = settings.samples

    @property
    def problem(self) -> dict[str, Any]:
        """The unit cube, as SALib describes one."""
        names = self.ranges.names
        return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}

    @property
    def stride(self) -> int:
        """Rows for each sample: the sample, one row for each parameter, and a second independent sample."""
        return len(self.ranges.names) + 2

    def points(self) -> Array:
        from SALib.sample import sobol

        return sobol.sample(self.problem, self.samples, calc_second_order=False, seed=self.seed)

    def evaluate(self, points: Array, job: int = 0, jobs: int = 1) -> Array:
        """Solve this job's share of the points."""
        share = share_of(len(points), job, jobs)
        return sweep(self.ranges.base, lambda rows: self.ranges.at(points[rows]), share)
