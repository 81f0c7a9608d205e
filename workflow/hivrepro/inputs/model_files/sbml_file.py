"""An SBML file opened with libSBML, after the checks that keep a huge or hostile file away from it."""

import re
from pathlib import Path
from typing import Any
from xml.parsers import expat

import libsbml

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.formats.text_file import read_text
from hivrepro.model import largest

_MOST_OPERANDS = largest.FORMULA_LENGTH // 2


def open_sbml(path: Path) -> Any:
    """The document, of level 2 or 3, with a model and without a package that changes its meaning."""
    text = read_text(path, largest.SBML_BYTES, is_xml=True).lstrip()
    body = re.sub(r"^<\?xml[^>]*\?>", "", text)  # It is decoded now, so the encoding that it declares is untrue.
    _check_xml(path, body)
    document = libsbml.readSBMLFromString(f'<?xml version="1.0" encoding="UTF-8"?>{body}')

    if document.getModel() is None:
        raise InputError(path, "", "holds no SBML model")
    if document.getLevel() < 2:
        raise InputError(path, "level", "SBML level 1 is not supported; convert it to level 2 or 3")
    _refuse_invalid(path, document)
    if document.getModel().getPlugin("fbc"):
        raise InputError(path, "package fbc", "is not supported; a flux-balance model has no rates")
    return document


def _refuse_invalid(path: Path, document: Any) -> None:
    for position in range(document.getNumErrors()):
        fault = document.getError(position)
        if fault.getSeverity() < libsbml.LIBSBML_SEV_ERROR or _is_harmless(fault):
            continue
        last_line = fault.getMessage().strip().splitlines()[-1]  # Those before it quote the specification.
        detail = shorten(" ".join(last_line.split()), 300)
        raise InputError(path, f"line {fault.getLine()}", f"not valid SBML: {fault.getShortMessage()}. {detail}")


def _is_harmless(fault: Any) -> bool:
    """Notes, annotations and drawings have no bearing on the equations, and curated files have faults in them."""
    if fault.getPackage() in ("layout", "render"):
        return True
    if re.search("[Pp]ackage '?(layout|render)", fault.getMessage()):
        return True
    return bool(re.search("(?i)notes|annotation|xhtml|sboterm", fault.getShortMessage()))


def _check_xml(path: Path, text: str) -> None:
    parser = expat.ParserCreate()
    children = [0]  # For each element that is open, how many it has so far.

    def refuse(cause: str) -> None:
        raise InputError(path, f"line {parser.CurrentLineNumber}", cause)

    def start(tag: str, attributes: dict[str, str]) -> None:
        for name, value in attributes.items():
            package, _, attribute = name.partition(":")
            if attribute == "required" and value.strip() in ("true", "1"):
                raise InputError(path, f"package {shorten(package)}", "is not supported; export the model as core SBML")
        children[-1] += 1
        if len(children) > largest.SBML_NESTING:
            refuse(f"nested deeper than the limit of {largest.SBML_NESTING} levels")
        if children[-1] > _MOST_OPERANDS:
            refuse(f"past the limit of {_MOST_OPERANDS:,} entries in one list or formula")
        children.append(0)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: children.pop()
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a DOCTYPE is not supported, and SBML needs none")
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(path, f"line {error.lineno}", f"broken XML: {expat.ErrorString(error.code)}") from None
