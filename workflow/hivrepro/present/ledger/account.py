"""The ledger summed up for a reader: first which conclusions stand, and then how large the gaps are.

The README, the pages, the notebooks and the terminal all take their summary from here.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hivrepro.inputs.paper_files.claim_kinds import Consequence
from hivrepro.present.ledger import ledger
from hivrepro.present.ledger.rows import Row
from hivrepro.present.words.verdicts import CONSEQUENCES
from hivrepro.text import counted, listing

SIZES = {
    "digits": "to every digit",
    "one_percent": "within 1%",
    "ten_percent": "within 10%",
    "beyond": "beyond 10%",
    "no_value": "without a value of ours",
}
"""A printed number belongs to the first of these that fits it."""


class Finding(NamedTuple):
    """A finding of a paper's file, with its numbers filled in, and the rows behind it."""

    paper: str
    name: str
    title: str
    text: str
    headline: str
    consequence: Consequence
    rows: list[Row]

    @property
    def has_verdict(self) -> bool:
        return any(row.is_mismatch for row in self.rows)

    @property
    def largest(self) -> Row:
        """The row with the largest gap."""
        return max(self.rows, key=lambda row: row.size)


def findings(rows: Sequence[Row]) -> list[Finding]:
    """By consequence, and then by size. One whose rows are not as config expects is left out: its text is untrue."""
    behind: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        has_come_right = row.finding is None and row.verdict == "reproduced"
        if row.spec.finding and not has_come_right:
            behind.setdefault((row.paper, row.spec.finding), []).append(row)

    found = []
    for (paper, name), its_rows in behind.items():
        spec = its_rows[0].finding
        if spec and all(row.finding for row in its_rows):
            found.append(Finding(paper, name, spec.title, spec.text, spec.headline, spec.effect, its_rows))
    return sorted(found, key=_rank)


def unjudged(rows: Sequence[Row]) -> list[Row]:
    """The mismatches of which no finding says whether they matter, the largest first."""
    judged = {row.id for finding in findings(rows) for row in finding.rows}
    others = [row for row in rows if row.is_mismatch and row.id not in judged]
    return sorted(others, key=lambda row: (row.kind == "number", -row.size))


def by_consequence(rows: Sequence[Row]) -> list[Row]:
    """The mismatches. One that no finding has judged stands before those that are known not to matter."""
    order: list[Consequence | None] = list(CONSEQUENCES)
    order.insert(order.index("none"), None)

    def rank(row: Row) -> tuple[int, bool, bool, bool, float]:
        consequence = row.finding.effect if row.finding else None
        is_only_misprinted = row.kind == "statement" and row.verdict == "explained"
        return order.index(consequence), row.kind == "number", is_only_misprinted, bool(row.innocent), -row.size

    return sorted((row for row in rows if row.is_mismatch), key=rank)


def own_verdicts(rows: Sequence[Row]) -> dict[str, str]:
    """By paper, the verdict that its file gives. It is held back while a mismatch of that paper has no finding."""
    open_papers = {row.paper for row in unjudged(rows)}
    return {row.paper: row.overall.verdict for row in rows if row.overall.verdict and row.paper not in open_papers}


def on_conclusions(rows: Sequence[Row], labels: Mapping[str, str]) -> list[str]:
    """Sentences on which conclusions stand, in the papers that have no verdict of their own. `labels` name them."""
    with_verdict = own_verdicts(rows)
    rows = [row for row in rows if row.paper not in with_verdict]
    if not rows:
        return []
    papers = dict.fromkeys(row.paper for row in rows)
    judged = [finding for finding in findings(rows) if finding.has_verdict]
    by_kind = {kind: [finding for finding in judged if finding.consequence == kind] for kind in CONSEQUENCES}

    subject = f"{listing(labels[paper] for paper in papers)}: " if with_verdict else ""
    sentences = [subject + _what_stands(rows, len(by_kind["reverses"]), len(by_kind["corrects"]), len(papers))]
    for finding in by_kind["reverses"] + by_kind["corrects"]:
        paper = f"{labels[finding.paper]}: " if len(papers) > 1 else ""
        sentences.append(paper + (finding.headline or f"{finding.title.removesuffix('.')}."))
    if by_kind["as_stated"]:
        overstated = counted(len(by_kind["as_stated"]), "statement that is", "statements that are")
        sentences.append(f"We find {overstated} not right as worded; no conclusion depends on that.")
    return sentences


def sizes(rows: Sequence[Row]) -> dict[str, int]:
    """How many printed numbers have each size of gap."""
    found = [row.size_class for row in rows if row.kind == "number"]
    return {size: found.count(size) for size in SIZES}


def cumulative_sizes(rows: Sequence[Row]) -> dict[str, int]:
    """As `sizes`, but each bound takes in the numbers within the one before."""
    counts = sizes(rows)
    counts["one_percent"] += counts["digits"]
    counts["ten_percent"] += counts["one_percent"]
    return counts


def on_numbers(rows: Sequence[Row]) -> str:
    """How near the printed numbers come out. Each count takes in the one before. Empty where there is no number."""
    counts = sizes(rows)
    total = sum(counts.values())
    if not total:
        return ""
    if total == 1:
        (size,) = [size for size in SIZES if counts[size]]
        verb = "is" if size in ("beyond", "no_value") else "comes out"
        return f"The one printed number {verb} {SIZES[size].replace('beyond', 'off by more than')}."

    parts: list[str] = []
    so_far = cumulative_sizes(rows)
    for size in ("digits", "one_percent", "ten_percent"):
        if counts[size]:
            verb = "" if parts else _agreeing(so_far[size], "comes out ", "come out ")
            parts.append(f"{so_far[size]} {verb}{SIZES[size]}")

    others = []
    if counts["beyond"]:
        others.append(counted(counts["beyond"], "is", "are") + " off by more than 10%")
    if counts["no_value"]:
        others.append(f"for {counts['no_value']} we have no value")
    clauses = [listing(group) for group in (parts, others) if group]
    return f"Of the {total} printed numbers, {'; '.join(clauses)}."


def on_rounding(rows: Sequence[Row]) -> str:
    innocent = sum(bool(row.innocent) for row in rows)
    if not innocent:
        return ""
    return f"{counted(innocent, 'mismatch', 'mismatches')} may come from the way in which numbers were printed alone."


def summary(rows: Sequence[Row], labels: Mapping[str, str]) -> list[str]:
    """All of the above, a sentence to a line."""
    if not rows:
        return []
    sentences = []
    for paper, verdict in own_verdicts(rows).items():
        sentences.append(f"{labels[paper]}: {verdict}" if len(labels) > 1 else verdict)
    sentences += [*on_conclusions(rows, labels), on_numbers(rows), on_rounding(rows)]
    return [sentence for sentence in sentences if sentence]


def tallies(rows: Sequence[Row]) -> list[str]:
    """A line for each kind of claim, with the count of each verdict."""
    lines = []
    for kind in ledger.KINDS:
        counts = ledger.count(rows, kind)
        total = sum(counts.values())
        if total:
            by_verdict = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
            lines.append(f"{ledger.so_many(total, kind)}: {by_verdict}")
    return lines


def _rank(finding: Finding) -> tuple[bool, int, float]:
    return not finding.has_verdict, list(CONSEQUENCES).index(finding.consequence), -finding.largest.size


def _agreeing(number: int, singular: str, plural: str) -> str:
    return singular if number == 1 else plural


def _what_stands(rows: Sequence[Row], reversals: int, corrections: int, papers: int) -> str:
    """It vouches for conclusions only where each mismatch has been judged."""
    open_rows = len(unjudged(rows))
    holding = sum(row.verdict == "reproduced" for row in rows)
    fails = counted(reversals, "conclusion does", "conclusions do") + " not stand."

    if open_rows:
        differ = counted(open_rows, "claim differs", "claims differ")
        sentence = f"{differ} from what we get, and whether that changes a conclusion has not been judged."
        return f"{sentence} {fails}" if reversals else sentence
    if not any(row.is_mismatch for row in rows):
        return _without_mismatches(holding, len(rows) - holding)

    whose = _agreeing(papers, "paper's", "papers'")
    if reversals and not holding:
        return fails
    provisos = []
    if reversals:
        provisos.append(_agreeing(reversals, "one exception", f"{reversals} exceptions"))
    if corrections:
        provisos.append(_agreeing(corrections, "one correction", f"{corrections} corrections"))
    proviso = f", with {listing(provisos)}" if provisos else ""
    return f"The {whose} conclusions stand, as far as they were checked{proviso}."


def _without_mismatches(holding: int, without_verdict: int) -> str:
    if not without_verdict:
        return "All that was checked holds."
    if not holding:
        return "No claim has a verdict."
    return f"Nothing that was checked fails, but {counted(without_verdict, 'claim has', 'claims have')} no verdict."
