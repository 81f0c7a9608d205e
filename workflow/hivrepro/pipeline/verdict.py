"""results/check.txt, the pass of a build. It is there only while it is true."""

import os
from collections.abc import Sequence

from hivrepro import files
from hivrepro.pipeline import provenance
from hivrepro.pipeline.plan import Build

Withdrawn = tuple[bytes, int] | None
"""The content and the date of the pass that rules/start.smk took away."""


class Verdict:
    """`evidence` says what each job behind the check must have been made from, by the name of its provenance."""

    def __init__(self, build: Build) -> None:
        self.path = build.results_dir / "check.txt"
        self.evidence: dict[str, str] = {}
        self._build = build
        self._results = build.results_dir
        self._files = set(build.sources.settings_file())
        build.sources.checksum(self._files)  # Reads it now, for `withdraw_if_edited` to compare with.

    def rests_on(self, name: str, code: Sequence[str], inputs: Sequence[str], *settings: object) -> str:
        """Note a job that the pass rests on, and give its param `made_from`."""
        sources = self._build.sources
        made_from = sources.made_from(code, inputs, *settings)
        self.evidence[name] = provenance.checksum_in(made_from)
        self._files.update(inputs)
        return made_from

    def made_from(self, code: Sequence[str]) -> str:
        """That of the check itself, once all its jobs are noted."""
        self._made_from = self._build.sources.made_from(code, (), self.evidence, self._build.settings.strict)
        return self._made_from

    def restore_if_true(self, withdrawn: Withdrawn) -> None:
        if not withdrawn:
            return
        content, date = withdrawn
        if provenance.is_signed(content, self._made_from) and not self.lacks_evidence():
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
