"""The rule `calibrate`."""

import json
from pathlib import Path
from typing import Any

import click

from calibration.measurement import calibrate
from hivrepro import files
from hivrepro.pipeline.jobs import Job, output


@click.command()
@click.option("--settings", type=json.loads, required=True, help="The key `calibration` of config.yaml, as JSON.")
@click.option("--reach", type=float, required=True)
@click.option("--processes", type=int, default=1)
@output
@click.pass_obj
def main(job: Job, settings: dict[str, Any], reach: float, processes: int, output: Path) -> None:
    """Measure how often the search for causes is wrong."""
    measured = calibrate(job.project(), reach=reach, processes=processes, **settings)
    files.write_json(output, measured)
    headline = {key: value for key, value in measured.items() if not isinstance(value, dict)}
    print(json.dumps(headline, indent=1))
