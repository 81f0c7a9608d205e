"""The errors that reach users as a message, without a traceback."""

import difflib
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

WARNING = "hivrepro warns: "
"""A build repeats each line of a job's log that starts so."""
_MOST_FAULTS = 20


class Problem(Exception):
    """A failure whose message says all that a user needs."""


class InputError(Problem, ValueError):
    """Bad input, named by its file, its key and the cause. `others` are further faults that were found with it."""

    def __init__(self, file: object, key: str, cause: str, others: Sequence["InputError"] = ()) -> None:
        super().__init__(file, key, cause, others)
        self.others = others
        self.file = str(file)
        self.key = key
        self.cause = cause

    def __str__(self) -> str:
        parts = (self.file, shorten(self.key, 120), self.cause)
        lines = [": ".join(part for part in parts if part), *map(str, self.others[:_MOST_FAULTS])]
        if len(self.others) > _MOST_FAULTS:
            lines.append("and more")
        return "\n".join(lines)


@contextmanager
def blaming(file: object, key: str) -> Iterator[None]:
    """Turn a ValueError in the block into an InputError about this key. One that names its own place stays as it is."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(file, key, str(error)) from None


class Faults:
    """Gathers a file's faults, so that one message lists them all."""

    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}

    @contextmanager
    def noted(self) -> Iterator[None]:
        """A fault in the block ends only the block."""
        try:
            yield
        except InputError as error:
            for fault in (InputError(error.file, error.key, error.cause), *error.others):
                self._found.setdefault(str(fault), fault)
            if len(self._found) > 2 * _MOST_FAULTS:
                self.raise_any()

    def raise_any(self) -> None:
        if self._found:
            first, *others = self._found.values()
            raise InputError(first.file, first.key, first.cause, others)


class SolverError(Problem, RuntimeError):
    """A numerical method gave no answer that passed its checks. The message starts with the scenario's name."""

    @property
    def reason(self) -> str:
        """The message without that name."""
        _name, _, reason = str(self).partition(": ")
        return reason


def warn(message: str) -> None:
    print(WARNING + message, file=sys.stderr, flush=True)


def shorten(text: str, length: int = 60) -> str:
    """Cut user text to a length that fits a message."""
    if len(text) <= length:
        return text
    return text[: length - 1] + "…"


def _loosely(name: str) -> str:
    """Without case, separators or leading zeros, so that Fig_2 is like fig02."""
    return re.sub(r"[\W_]|(?<!\d)0+", "", name.lower())


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or the choices."""
    known = list(choices)
    if not known:
        return "none is known"
    nearest = _nearest(word[:100], known)
    if nearest is not None:
        return f"did you mean '{nearest}'?"
    return "choose from " + shorten(", ".join(known), 400)


def _nearest(word: str, known: list[str]) -> str | None:
    """A name that is only written differently, or lacks its paper; or else one that is spelled much the same."""
    wanted = _loosely(word)
    for name in known:
        without_paper = name.split("/")[-1]
        if wanted in (_loosely(name), _loosely(without_paper)):
            return name
    similar = difflib.get_close_matches(word, known, n=1, cutoff=0.8)
    similar += [name for name in known if len(name) > 3 and sorted(name) == sorted(word)]
    short = [name for name in known if max(len(name), len(word)) <= 4 and name[:1] == word[:1]]
    similar += difflib.get_close_matches(word, short, n=1, cutoff=0.5 if len(word) <= 2 else 0.65)
    return similar[0] if similar else None


def require_known(file: object, key: str, kind: str, names: Iterable[str | None], known: Collection[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise InputError(file, key, f"unknown {kind} '{shorten(name)}'; {suggest(name, known)}")
