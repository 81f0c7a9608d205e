"""The first steps of every run: the old pass is withdrawn, and the package and its libraries are found."""

import gc
import sys
from contextlib import suppress
from pathlib import Path

import snakemake

OLDEST, NEWEST = (9, 0), (9, 27)  # The releases of Snakemake that are tested, as in pyproject.toml.
HOW_TO_INSTALL = "run `make`, which sets up .venv, or `pip install .` in the clone"

# In a module the results lie under its prefix. A dry run, and a job on a cluster, leave them as they are.
HOME = Path(workflow.modifier.path_modifier.prefix or "")
MAY_CHANGE_RESULTS = workflow.is_main_process and not getattr(workflow.output_settings, "dryrun", False)

# The pass is withdrawn before anything can fail. `Pass` puts it back, with its date, if it is still true.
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

gc.freeze()  # What Snakemake has loaded stays to the end, so collections need not search it.

# A checkout runs the package that lies beside its rules, whichever one is installed.
RULES = Path(str(workflow.current_basedir))
if (RULES.parent / "hivrepro").is_dir():
    sys.path.insert(0, str(RULES.parent))

try:
    from hivrepro.pipeline.planning import internals
    from hivrepro.pipeline.planning.libraries import missing_libraries
    from hivrepro.pipeline.planning.processes import Processes
except ImportError:
    sys.exit(f"hivrepro: this Python lacks the package hivrepro, in the release of these rules; {HOW_TO_INSTALL}")

processes = Processes()
processes.end_on_interrupt()

missing = missing_libraries(jobs_have_their_own=internals.uses_conda(workflow))
if missing:
    sys.exit(f"hivrepro: this Python lacks {missing}; {HOW_TO_INSTALL}")
