"""What a build prints while its jobs run."""

import logging
from collections.abc import Collection
from typing import Any

_ROUTINE = (
    "Assuming unrestricted shared",
    "Building DAG",
    "Using shell",
    "Provided cores",
    "Rules claiming more threads",
    "Conda environments: ignored",
    "Job stats",
    "Select jobs",
    "Execute ",
    "Waiting for more resources",
    "Removing temporary output",
)


class OneLinePerJob(logging.Filter):
    """For Snakemake's logger. Jobs of other rules than `ours` keep their usual lines too, as do all warnings."""

    def __init__(self, ours: Collection[str]) -> None:
        super().__init__()
        self._ours = ours
        self._names: dict[int, str] = {}
        self._finished = ""

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        event = fields.get("event")
        if event == "job_info":
            self._names[fields["jobid"]] = " ".join([fields["rule_name"], *map(str, fields["wildcards"].values())])
        if event in ("job_info", "job_error"):
            return fields["rule_name"] not in self._ours
        if event == "job_finished":
            self._finished = self._names.get(fields["job_id"], "")
            return False
        if event == "progress":
            self._as_one_line(fields)
            return True
        return not str(record.msg).startswith(_ROUTINE)

    def _as_one_line(self, fields: dict[str, Any]) -> None:
        from snakemake.settings.enums import Quietness

        total = str(fields["total"])
        done = str(fields["done"]).rjust(len(total))
        fields.update(event=None, msg=f"[{done}/{total}] {self._finished}", quietness=Quietness.PROGRESS)
