"""The JSON in which a paper's notebook, and those on mismatches and theorems, leave their records for the ledger."""

from pathlib import Path
from typing import Any

from hivrepro import files, outputs
from hivrepro.present.ledger.records import Record, Records

_FLAGS = ("is_our_limit", "was_a_mismatch")
_OF_A_MISMATCH = {"value": "variant_value"} | {
    key: key for key in ("variant", "description", "chance", "note", "advice", "search", "innocent", *_FLAGS)
}
"""The field of a record that each key holds."""


def of_values(records: Records) -> dict[str, Any]:
    """For values.json: each value with its remark, or null with the reason."""
    saved = {f"quoted/{key}": [value, ""] for key, value in records.quoted.items()}
    for name, record in records.claims.items():
        if record.computed != "" or record.remark:
            saved[name] = [None if record.computed == "" else record.computed, record.remark]
    return saved


def of_mismatches(records: Records) -> dict[str, Any]:
    """A paper's part of mismatches.json."""
    saved: dict[str, Any] = {}
    for name, record in records.claims.items():
        entry = {key: getattr(record, held) for key, held in _OF_A_MISMATCH.items()}
        entry = {key: value for key, value in entry.items() if value not in ("", None) and value is not False}
        if entry:
            saved[name] = entry
    saved["verdicts"] = {name: record.verdict for name, record in records.claims.items()}
    saved["unmet"] = list(records.unmet)
    return saved


def of_statement(record: Record) -> dict[str, Any]:
    """An entry of theorems.json."""
    return {
        "outcome": "holds once corrected" if record.verdict == "explained" else record.computed,
        "evidence": record.note,
        "correction": record.variant,
        "example": record.example,
        "verdict": record.verdict,
        "computed": record.computed,
        "remark": record.remark,
        "advice": record.advice,
        **{flag: getattr(record, flag) for flag in _FLAGS},
    }


def read_records(results: Path, paper: str) -> Records:
    values = files.read_json(results / paper / outputs.VALUES)["claims"]
    mismatches = files.read_json(results / outputs.EVIDENCE.format(name="mismatches"))[paper]
    theorems = files.read_json(results / outputs.EVIDENCE.format(name="theorems"))

    claims = {}
    for name, verdict in mismatches["verdicts"].items():
        ours, remark = values.get(name, (None, ""))
        found = {_OF_A_MISMATCH[key]: value for key, value in mismatches.get(name, {}).items()}
        claims[name] = Record(verdict, "" if ours is None else ours, remark, **found)
    for name, entry in theorems.items():
        of_paper, _, key = name.partition("/")
        if of_paper == paper:
            claims[f"statement/{key}"] = _statement(entry)
    quoted = {name.removeprefix("quoted/"): value for name, (value, _) in values.items() if name.startswith("quoted/")}
    return Records(claims, quoted, mismatches["unmet"])


def _statement(entry: dict[str, Any]) -> Record:
    correction = entry["correction"]
    return Record(
        entry["verdict"],
        entry["computed"],
        remark=entry["remark"],
        note=entry["evidence"],
        advice=entry["advice"],
        variant=correction,
        description=correction,
        variant_value="holds" if correction else "",
        example=entry["example"],
        **{flag: entry[flag] for flag in _FLAGS},
    )
