"""YAML read with every value left as text, so that the schema alone decides what is a number.

YAML's own guesses would read 1e-5 as text, 010 as eight and a printed 0.900 as 0.9. Building from the
parser's events also lets us refuse repeated keys, and stop at a limit before any work is done.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from hivrepro.errors import InputError, shorten
from hivrepro.inputs import limits
from hivrepro.inputs.formats.text_file import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = (":str", ":int", ":float", ":map", ":seq", ":bool")
_NULLS = ("", "~", "null", "Null", "NULL")


def read_yaml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if text.lstrip().startswith(("<?xml", "<sbml")):
        raise InputError(path, "", "is XML, not YAML; to use an SBML model, name it under 'sbml' in a model file")
    # Text pasted from a web page has no-break spaces where YAML needs plain ones.
    events = yaml.parse(text.replace("\u00a0", " "), Loader=_LOADER)
    try:
        documents = _Builder(path, iter(events)).documents()
    except yaml.MarkedYAMLError as error:
        raise _at_its_line(path, text, error) from None
    except yaml.YAMLError as error:
        first_line = str(error).splitlines()[0]
        raise InputError(path, "", f"broken YAML: {first_line}") from None

    if not documents:
        return {}
    if len(documents) > 1:
        raise InputError(path, "", "holds more than one YAML document; remove the '---' between them")
    if not isinstance(documents[0], dict):
        raise InputError(path, "", "must hold 'key: value' lines, with a space after each colon")
    return documents[0]


def _at_its_line(path: Path, text: str, error: yaml.MarkedYAMLError) -> InputError:
    numbers = [mark.line + 1 for mark in (error.context_mark, error.problem_mark) if mark]
    place = "line " + " to ".join(map(str, dict.fromkeys(numbers)))
    lines = dict(enumerate(text.split("\n"), 1))
    faulty = lines.get(numbers[-1], "") if numbers else ""
    return InputError(path, place, f"broken YAML: {_advice(faulty, str(error.problem))}")


def _advice(line: str, problem: str) -> str:
    """What to write in place of a line that the parser stops at."""
    key, _, value = line.strip().partition(": ")
    if "\t" in line:
        return f"{problem}; indent with spaces, not tabs"
    if "mapping values" in problem and (": " in value or value.endswith(":")):
        return f'text with a colon needs quotes; write {key}: "{shorten(value)}"'
    if value.lstrip().startswith(("- ", "[")):
        return f'{problem}; a formula that starts with - or [ needs quotes, as in {key}: "{shorten(value.strip())}"'
    return problem


def _has_open_bracket(value: Any) -> bool:
    return isinstance(value, str) and value.count("(") > value.count(")")


class _Builder:
    """Builds the values from the parser's events. Every scalar stays text, so that 0.900 keeps its digits."""

    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path = path
        self.events = events
        self.count = 0
        self.anchors: dict[str, tuple[Any, int]] = {}

    def documents(self) -> list[Any]:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                documents.append(self._node(next(self.events), ()))
        return [document for document in documents if document is not None]

    def _node(self, event: Any, keys: tuple[str, ...]) -> Any:
        """The value that starts with this event. `keys` lead to it from the top."""
        if len(keys) > limits.NESTING:
            raise self._error(event, keys[:1], f"nested deeper than the limit of {limits.NESTING} levels")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, keys)

        count_before = self.count
        self._add(1, event, keys)
        if event.tag and not event.tag.endswith(_PLAIN_TAGS):
            raise self._error(event, keys, "YAML tags are not read; put text that starts with ! in quotes")

        value: Any
        if isinstance(event, yaml.ScalarEvent):
            is_quoted = bool(event.style)
            value = event.value if is_quoted or event.value not in _NULLS else None
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(keys)
        else:
            value = self._mapping(keys, in_braces=event.flow_style)

        if event.anchor:
            self.anchors[event.anchor] = (value, self.count - count_before)
        return value

    def _alias(self, event: Any, keys: tuple[str, ...]) -> Any:
        """An alias counts for all that it stands for, or a small file could expand to billions of values."""
        if event.anchor not in self.anchors:
            raise self._error(event, keys, f"the alias *{event.anchor} follows no finished anchor")
        value, size = self.anchors[event.anchor]
        self._add(size, event, keys)
        return value

    def _sequence(self, keys: tuple[str, ...]) -> list[Any]:
        items = []
        for position, event in enumerate(self._children(), 1):
            items.append(self._node(event, (*keys, str(position))))
        return items

    def _mapping(self, keys: tuple[str, ...], in_braces: bool) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._children():
            key = self._node(event, (*keys, "key"))
            if not isinstance(key, str):
                raise self._error(event, keys, "a key must be a name")
            key = key.strip()

            # Inside { }, YAML cuts min(a, b) at its comma, and takes the rest for a key without a value.
            last_key = next(reversed(mapping), "")
            may_continue_formula = in_braces and _has_open_bracket(mapping.get(last_key))
            if key in mapping and not may_continue_formula:
                raise self._error(event, (*keys, key), "repeated key; keep one")
            value = self._node(next(self.events), (*keys, key))
            if may_continue_formula and value is None:
                mapping[last_key] += f", {key}"
            else:
                mapping[key] = value
        return self._with_merges(mapping, keys)

    def _with_merges(self, mapping: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
        """Apply YAML's merge key, <<."""
        merged = mapping.pop("<<", [])
        if not isinstance(merged, list):
            merged = [merged]
        for other in merged:
            if not isinstance(other, dict):
                raise InputError(self.path, ".".join((*keys, "<<")), "can merge only 'key: value' pairs")
            mapping = other | mapping
        return mapping

    def _children(self) -> Iterator[Any]:
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield event

    def _add(self, size: int, event: Any, keys: tuple[str, ...]) -> None:
        self.count += size
        if self.count > limits.VALUES:
            raise self._error(event, keys[:1], f"past the limit of {limits.VALUES:,} values, aliases expanded")

    def _error(self, event: Any, keys: tuple[str, ...], cause: str) -> InputError:
        return InputError(self.path, ".".join(keys), f"{cause} (line {event.start_mark.line + 1})")
