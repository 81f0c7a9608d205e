"""The first steps of every run. They need only Python itself, so that nothing can fail before them."""

import sys
from contextlib import suppress
from pathlib import Path

import snakemake

OLDEST, NEWEST = (9, 0), (9, 27)  # The releases of Snakemake that are tested, as in pyproject.toml.
HOW_TO_INSTALL = "run `make`, which sets up .venv, or `pip install .` in the clone"

# In a module the results lie under its prefix. A dry run, and a job on a cluster, leave them as they are.
HOME = Path(workflow.modifier.path_modifier.prefix or "")
MAY_CHANGE_RESULTS = workflow.is_main_process and not getattr(workflow.output_settings, "dryrun", False)

# The pass is withdrawn now. `Verdict` puts it back, with its date, once it has found it to be true still.
withdrawn = None
if MAY_CHANGE_RESULTS:
    with suppress(OSError):
        path = HOME / "results" / "check.txt"
        content, status = path.read_bytes(), path.stat()
        path.unlink()
        withdrawn = (content, status.st_mtime_ns)

release = tuple(int(number) for number in snakemake.__version__.split(".")[:2])
if not OLDEST <= release <= NEWEST:
    tested = " to ".join(f"{major}.{minor}" for major, minor in (OLDEST, NEWEST))
    sys.exit(f"hivrepro: this needs Snakemake {tested}, not {snakemake.__version__}; {HOW_TO_INSTALL}")
