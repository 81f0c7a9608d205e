"""A paper's COMBINE archive: its SBML files, and one SED-ML file for each simulated figure."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote
from xml.etree import ElementTree

import libsedml

from hivrepro.errors import Problem
from hivrepro.exchange.tolerances import RELATIVE, Outline
from hivrepro.inputs.paper_files.output_kinds import StatesFigure
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.text import label_of, printable

_SPECIFICATIONS = "http://identifiers.org/combine.specifications"
_SBML = "http://www.sbml.org/sbml/level3/version2/core"
_CVODE = "KISAO:0000019"
_RELATIVE = "KISAO:0000209"
_ABSOLUTE = "KISAO:0000211"
_NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
}
_OMEX_LIBRARY = "http://omex-library.org"
_STEPS = 2000
_FORMAT_OF_SUFFIX = {"sbml": "sbml", "sedml": "sed-ml", "rdf": "omex-metadata"}


def to_sedml(figure: str, spec: StatesFigure, runs: Mapping[str, Outline]) -> str:
    """Each run as a task, the figure as a plot, and the plotted numbers as a report."""
    document = libsedml.SedDocument(1, 3)
    document.getNamespaces().add(_SBML, "sbml")
    plot = _named(document.createPlot2D(), figure, f"{label_of(figure)}. {spec.caption}")
    report = _named(document.createReport(), f"{figure}_data", f"The numbers of {label_of(figure)}")
    for name, outline in runs.items():
        scenario = outline.scenario
        _add_task(document, name, outline)
        states = spec.states or list(scenario.model.state)
        for quantity in (None, *states):
            reference = _add_generator(document, name, quantity, scenario.model.time)
            column = _named(report.createDataSet(), f"column_{reference}", quantity or "time")
            column.setLabel(reference)
            column.setDataReference(reference)

        pairs: list[Sequence[Any]] = [states] if spec.phase_plane else [(None, state) for state in states]
        for x, y in pairs:
            label = f"{y}, {scenario.title}" if len(runs) > 1 else y
            curve = _named(plot.createCurve(), f"curve_{name}_{y}", label)
            curve.setXDataReference(generator_id(name, x))
            curve.setYDataReference(generator_id(name, y))
            curve.setLogX(False)
            curve.setLogY(False)

    text = str(libsedml.writeSedMLToString(document))
    errors = sedml_errors(text)
    if errors:
        raise Problem(f"{figure}: the SED-ML is not valid: {errors[0]}")
    return text


def sedml_errors(text: str) -> list[str]:
    document = libsedml.readSedMLFromString(text)
    return [document.getError(i).getMessage() for i in range(document.getNumErrors())]


def generator_id(run: str, state: str | None) -> str:
    """The id of a state's data generator; for None, that of the time."""
    if state is None:
        return f"{run}_time"
    if state.startswith("time"):  # So that a state called time gets another id.
        return f"{run}_{state}_"
    return f"{run}_{state}"


def to_archive(name: str, paper: PaperSpec, models: Mapping[str, str], experiments: Mapping[str, str]) -> bytes:
    """`models` holds SBML by scenario, and `experiments` SED-ML by figure."""
    texts = {}
    for scenario, sbml in models.items():
        texts[f"{scenario}.sbml"] = sbml
    for figure, sedml in experiments.items():
        texts[f"{figure}.sedml"] = sedml
    texts["metadata.rdf"] = _metadata(name, paper)
    texts = {"manifest.xml": _manifest(texts), **texts}

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, text in texts.items():
            entry = zipfile.ZipInfo(path)  # Dated 1980, so that two builds give the same bytes.
            entry.external_attr = 0o644 << 16  # Its permissions.
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _manifest(paths: Iterable[str]) -> str:
    formats = {".": "omex"}
    for path in paths:
        suffix = path.split(".")[-1]
        formats[f"./{path}"] = _FORMAT_OF_SUFFIX[suffix]

    manifest = ElementTree.Element("omexManifest", xmlns=f"{_SPECIFICATIONS}/omex-manifest")
    for location, kind in formats.items():
        master = "true" if kind == "sed-ml" else "false"
        attributes = {"location": location, "format": f"{_SPECIFICATIONS}/{kind}", "master": master}
        ElementTree.SubElement(manifest, "content", attributes)
    return _as_xml(manifest)


def _metadata(name: str, paper: PaperSpec) -> str:
    """What the archive is, in the terms that BioSimulators asks for. With no date, each build gives the same bytes."""
    terms = {
        "dc:title": ": ".join(filter(None, [paper.label, paper.title])),
        "dc:description": "The paper's scenarios as SBML and its simulated figures as SED-ML, rebuilt by hivrepro.",
        "dcterms:bibliographicCitation": paper.citation,
    }
    if paper.doi:
        terms["dcterms:source"] = f"https://doi.org/{paper.doi}"

    root = ElementTree.Element("rdf:RDF", {f"xmlns:{prefix}": address for prefix, address in _NAMESPACES.items()})
    about = ElementTree.SubElement(root, "rdf:Description", {"rdf:about": f"{_OMEX_LIBRARY}/{quote(name)}.omex"})
    for term, text in terms.items():
        ElementTree.SubElement(about, term).text = printable(text)

    creator = ElementTree.SubElement(ElementTree.SubElement(about, "dc:creator"), "rdf:Description")
    ElementTree.SubElement(creator, "rdfs:label").text = "hivrepro"
    return _as_xml(root)


def _as_xml(root: ElementTree.Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True).decode()


def _named(element: Any, identifier: str, name: str) -> Any:
    element.setId(identifier)
    element.setName(printable(name))
    return element


def _add_task(document: Any, name: str, outline: Outline) -> None:
    scenario = outline.scenario
    model = _named(document.createModel(), f"model_{name}", scenario.title)
    model.setSource(f"{name}.sbml")
    model.setLanguage("urn:sedml:language:sbml")
    course = _named(document.createUniformTimeCourse(), f"course_{name}", f"{scenario.years:g} {scenario.model.time}s")
    course.setInitialTime(0)
    course.setOutputStartTime(0)
    course.setOutputEndTime(scenario.years)
    course.setNumberOfPoints(_STEPS)
    algorithm = course.createAlgorithm()
    algorithm.setKisaoID(_CVODE)
    for term, value in ((_RELATIVE, RELATIVE), (_ABSOLUTE, outline.absolute)):
        parameter = algorithm.createAlgorithmParameter()
        parameter.setKisaoID(term)
        parameter.setValue(f"{value:g}")
    task = _named(document.createTask(), f"task_{name}", scenario.title)
    task.setModelReference(model.getId())
    task.setSimulationReference(course.getId())


def _add_generator(document: Any, name: str, quantity: str | None, time: str) -> str:
    label = f"Time ({time}s)" if quantity is None else f"{quantity} (persons)"
    generator = _named(document.createDataGenerator(), generator_id(name, quantity), label)
    variable = generator.createVariable()
    variable.setId(f"variable_{generator.getId()}")
    variable.setTaskReference(f"task_{name}")
    if quantity is None:
        variable.setSymbol("urn:sedml:symbol:time")
    else:
        variable.setTarget(f"/sbml:sbml/sbml:model/sbml:listOfSpecies/sbml:species[@id='{quantity}']")
    generator.setMath(libsedml.parseL3Formula(variable.getId()))
    return str(generator.getId())
