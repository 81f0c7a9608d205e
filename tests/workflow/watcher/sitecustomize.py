"""On the PYTHONPATH of the tests' build, this lists each file that a job opens for reading, with the job's command."""

import json
import os
import sys

if any(word.endswith("launch.py") for word in sys.orig_argv):
    os.environ.setdefault("WATCHED_JOB", json.dumps(sys.orig_argv))  # A job's kernel inherits it.
seen = set()


def note(event, arguments):
    if event != "open" or "WATCHED_JOB" not in os.environ:
        return
    path, _, flags = arguments
    if isinstance(path, int) or flags & (os.O_WRONLY | os.O_RDWR):
        return
    line = json.dumps([json.loads(os.environ["WATCHED_JOB"]), os.path.abspath(os.fsdecode(path))])
    if line not in seen and "site-packages" not in os.fsdecode(path):
        seen.add(line)
        with open(os.environ["WATCHED_READS"], "a") as file:
            file.write(line + "\n")


if "WATCHED_READS" in os.environ:
    sys.addaudithook(note)
