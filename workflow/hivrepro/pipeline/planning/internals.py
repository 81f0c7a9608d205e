"""What the package takes from Snakemake beyond its documented interface, each with the reason.

pyproject.toml allows only tested releases of Snakemake for this file's sake. The workflow tests cover every function.
progress.py also reads the fields of Snakemake's log, and the two Snakefiles and rules/start.smk have the uses that
come before any import.
"""

import io
from collections.abc import Callable, Iterable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, NamedTuple

from hivrepro.pipeline.planning.progress import OneLinePerJob


def is_top_level(workflow: Any) -> bool:
    """In a module, and in a cluster's job, Ctrl-C is the other workflow's business."""
    return bool(workflow.is_main_process and len(workflow.modifier_stack) == 1)


def uses_conda(workflow: Any) -> bool:
    """With conda a job takes its environment's Python. Otherwise it takes ours, which need not be on the PATH."""
    return any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)


def runs_locally(workflow: Any) -> bool:
    """On a cluster there is nothing to preload, and on Ctrl-C Snakemake has jobs to cancel."""
    return bool(workflow.local_exec)


def targets(workflow: Any) -> set[str]:
    """The entry page links to the cross-check once that is asked for, and only a whole build ends with a verdict."""
    return set(workflow.dag_settings.targets) or {"all"}


def only_touches(workflow: Any) -> bool:
    """After `--touch`, the notebooks behind the check must still run."""
    return bool(workflow.touch)


def leaves_jobs_out(workflow: Any) -> bool:
    """A build that was told to skip jobs may end well without a verdict."""
    chosen = workflow.dag_settings
    return only_touches(workflow) or bool(chosen.until or chosen.omit_from or chosen.allowed_rules)


class Defined(NamedTuple):
    """Handlers, each of which takes Snakemake's `log`."""

    onstart: Callable[[Any], None]
    onsuccess: Callable[[Any], None]
    onerror: Callable[[Any], None]


def handlers_so_far(workflow: Any) -> Defined:
    """Snakemake keeps only the last handler of each kind, so ours must call the user's."""
    return Defined(workflow._onstart, workflow._onsuccess, workflow._onerror)


def sets_cores(arguments: list[str]) -> bool:
    """Whether a command line or one of its profiles does. A default of ours on that line would win over a profile."""
    from snakemake.cli import parse_args

    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        try:
            _, options = parse_args(arguments)
        except (SystemExit, Exception):  # The run itself will say what is wrong.
            return False
    return options.cores is not None or options.jobs is not None


def shorten_log(workflow: Any) -> None:
    """Print one line for each job of the rules that are defined so far, unless `--verbose` asks for all.

    `--quiet` in the profile would hide the jobs from `--dry-run` too, and the user's rules with them.
    """
    from snakemake.logging import logger

    if not workflow.output_settings.verbose:
        logger.addFilter(OneLinePerJob({rule.name for rule in workflow.rules}))


def rule_graph(workflow: Any, last: str) -> dict[str, list[str]]:
    """Each rule that `last` rests on, with the rules that it needs.

    `snakemake --rulegraph` in a rule would read the whole workflow again, and without this build's options.
    """
    rules = {rule.name: rule for rule in workflow.rules}
    if last not in rules:  # A workflow that uses ours as a module may rename the rules.
        return {}
    outputs = _Outputs(rules.values())

    graph: dict[str, list[str]] = {}
    pending = [last]
    while pending:
        name = pending.pop()
        if name in graph:
            continue
        needed: set[str] = set()
        for path in rules[name].input:
            needed |= outputs.rules_that_make(path)
        graph[name] = sorted(needed)
        pending += graph[name]
    return graph


class _Outputs:
    """The outputs of all rules. A path with braces has wildcards."""

    def __init__(self, rules: Iterable[Any]) -> None:
        self._rule_of_path = {}
        self._patterns = []
        for rule in rules:
            for path in rule.output:
                self._rule_of_path[str(path)] = rule.name
                if "{" in path:
                    self._patterns.append((path.regex(), rule.name))

    def rules_that_make(self, path: Any) -> set[str]:
        is_result = not callable(path) and "results/" in path
        if not is_result:
            return set()
        if path in self._rule_of_path:
            return {self._rule_of_path[path]}
        if "{" in path:
            wanted = path.regex()
            matching = {rule for output, rule in self._rule_of_path.items() if wanted.match(output)}
            if matching:
                return matching
        return {rule for pattern, rule in self._patterns if pattern.match(path)}
