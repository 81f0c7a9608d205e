"""Writing results, whole or not at all and with the same bytes on every system; and checksums."""

import hashlib
import json
from pathlib import Path
from typing import Any


def write(path: Path, content: str | bytes) -> None:
    if isinstance(content, str):
        content = content.encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.part")
    partial.write_bytes(content)
    partial.replace(path)


def write_json(path: Path, content: Any) -> None:
    write(path, json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def checksum(content: bytes | str) -> str:
    if isinstance(content, str):
        content = content.encode(errors="surrogateescape")  # A file's name need not be UTF-8.
    return hashlib.sha1(content, usedforsecurity=False).hexdigest()


def checksum_of(path: Path) -> str:
    try:
        return checksum(path.read_bytes())
    except FileNotFoundError:
        return "missing"
