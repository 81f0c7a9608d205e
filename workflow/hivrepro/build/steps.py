"""The jobs of a build as its rules see them. A rule names no code or config: its job's receipt says what it read."""

import json
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.io import ancient

from hivrepro import files
from hivrepro.build import receipts
from hivrepro.errors import suggest
from hivrepro.reads import digest

RECORDS = Path(".snakemake", "hivrepro")


class Step(NamedTuple):
    """Functions of a rule's wildcards, for its `input` and its `params`."""

    stamp: Callable[[Any], Any]
    order: Callable[[Any], str]


class Steps:
    """A job that is out of date is made to run in two ways: its stamp is renewed, and its order gets a new token.

    Snakemake would miss the first where results are dated in the future, and the second where it has no records.
    """

    def __init__(self, home: Path, common: Mapping[str, Any], answers: Mapping[str, str]) -> None:
        self.records, self.common = home / RECORDS, {**common, "records": str(home / RECORDS)}
        self.inspector, self.orders = receipts.Inspector(answers), dict[str, dict[str, Any]]()

    def one(self, rule: str, job: str = "", **arguments: Any) -> Step:
        """For a rule without wildcards. `job` is a function of jobs.py; by default it has the rule's name."""
        return self.each(rule, {"": arguments}, job)

    def each(self, rule: str, arguments: Mapping[str, Mapping[str, Any]], job: str = "") -> Step:
        """`arguments` is keyed by the wildcards' values, joined by /."""
        planned = {key: self._plan(f"{rule} {key}".strip(), job or rule, own) for key, own in arguments.items()}

        def of(wildcards: Any) -> tuple[Any, str]:
            if (key := "/".join(wildcards)) not in planned:
                sys.exit(f"hivrepro: {rule} has nothing to do for '{key}'; {suggest(key, planned)}")
            return planned[key]

        return Step(lambda wildcards: of(wildcards)[0], lambda wildcards: of(wildcards)[1])

    def receipt(self, step: str) -> dict[str, Any]:
        return receipts.read_receipt(receipts.receipt_file(self.records, step))

    def is_current(self, step: str) -> bool:
        return self.inspector.holds(self.receipt(step), self.orders[step])

    def _plan(self, step: str, job: str, arguments: Mapping[str, Any]) -> tuple[Any, str]:
        order = self.orders[step] = json.loads(
            json.dumps({**self.common, "step": step, "job": job, "arguments": arguments, "token": ""})
        )
        receipt, stamp = self.receipt(step), receipts.receipt_file(self.records, step).with_suffix(".stamp")
        current, token = self.inspector.holds(receipt, order), receipt.get("order", {}).get("token", "")
        if not stamp.exists() or not (current or _is_a_clusters_job()):
            files.write(stamp, f"{step!r} was found out of date at {time.time_ns()}\n")
        relative = str(RECORDS / stamp.name)  # Snakemake adds a module's prefix itself.
        return ancient(relative) if current else relative, json.dumps(
            order | {"token": token if current else digest(token)[:8]}
        )


def _is_a_clusters_job() -> bool:
    """There Snakemake reads the workflow again for each job, while other jobs are running."""
    return "--target-jobs" in sys.argv
