"""Whether a job's files are still those that the build saw when it planned the job.

The job's record holds the checksums from that time. A file that is edited and put back has the same checksum again,
and its date can be set back too. But the system renews its `ctime` on each change, so a stamp takes that in.
"""

from collections.abc import Iterable
from pathlib import Path

from hivrepro import files
from hivrepro.pipeline.package_files import files_of_package

EDITED_DURING_BUILD = "files changed while the build ran, so there is no verdict; run it again"
_WHOLE_PACKAGE = ""


def of_file(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return "missing"
    return f"{status.st_ctime_ns} {status.st_mtime_ns} {status.st_size}"


def of_surroundings(config: Path) -> str:
    """Of the package's code, and of the config files whose mere presence decides what a job reads."""
    code = [of_file(path) for path in files_of_package(_WHOLE_PACKAGE)]
    present = []
    for part in ("models", "papers", "published"):
        present += sorted(f"{part}/{path.name}" for path in (config / part).glob("[!.]*.y*ml"))
    return joined([*code, *present])


def joined(stamps: Iterable[str]) -> str:
    return files.checksum("\n".join(stamps))
