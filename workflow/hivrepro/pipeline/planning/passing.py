"""results/check.txt, the pass of a build. It is there only while it is true."""

import os
from collections.abc import Iterable, Mapping

from hivrepro import files
from hivrepro.pipeline import provenance
from hivrepro.pipeline.planning.plan import Build

Withdrawn = tuple[bytes, int] | None
"""The content and the date of the pass that rules/start.smk took away."""


class Pass:
    """`evidence` has the checksum that each job behind the check must be made from, and `read` those jobs' files."""

    def __init__(self, build: Build, made_from: str, evidence: Mapping[str, str], read: Iterable[str]) -> None:
        self.path = build.results_dir / "check.txt"
        self.evidence = evidence
        self._made_from = made_from
        self._build = build
        self._results = build.results_dir
        self._files = {*read, *build.sources.settings_file()}
        build.sources.checksum(self._files)  # Reads them now, for `withdraw_if_edited` to compare with.

    def restore_if_true(self, withdrawn: Withdrawn) -> None:
        if not withdrawn:
            return
        content, date = withdrawn
        if provenance.is_sealed(content, self._made_from) and not self.lacks_evidence():
            files.write(self.path, content)
            os.utime(self.path, ns=(date, date))

    def withdraw_if_edited(self) -> bool:
        """Remove the pass if a file behind it changed while the jobs ran, and say whether one did."""
        was_edited = self._build.sources.changed(self._files)
        if was_edited or self.lacks_evidence():
            self.path.unlink(missing_ok=True)
        return was_edited

    def lacks_evidence(self) -> bool:
        return bool(provenance.outdated(self._results, self.evidence))

    def discard_outdated_evidence(self) -> None:
        provenance.discard(self._results, provenance.outdated(self._results, self.evidence))

    def discard_other_altered_results(self) -> None:
        """So that this build makes them again, though the pass does not rest on them."""
        others = [name for name in provenance.names(self._results) if name not in self.evidence]
        provenance.discard(self._results, [name for name in others if provenance.altered(self._results, name)])
