"""On the PYTHONPATH of the tests' build, this lists each file that a job opens for reading, with the job's command."""

import json
import os
import sys

if any(word.endswith("launch.py") for word in sys.orig_argv):
    os.environ.setdefault("WATCHED_JOB", json.dumps(sys.orig_argv))  # A job's kernel inherits it.
seen = set()


def note_reading(event, arguments):
    if event != "open" or "WATCHED_JOB" not in os.environ:
        return
    path, _, flags = arguments
    is_descriptor = isinstance(path, int)
    is_for_writing = flags & (os.O_WRONLY | os.O_RDWR)
    if is_descriptor or is_for_writing:
        return
    name = os.fsdecode(path)
    if "site-packages" in name:
        return

    job = json.loads(os.environ["WATCHED_JOB"])
    line = json.dumps([job, os.path.abspath(name)])
    if line not in seen:
        seen.add(line)
        with open(os.environ["WATCHED_READS"], "a") as file:
            file.write(line + "\n")


if "WATCHED_READS" in os.environ:
    sys.addaudithook(note_reading)
