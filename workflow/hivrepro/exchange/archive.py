"""A paper's COMBINE archive: its SBML files, and one SED-ML file for each simulated figure."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree import ElementTree

import libsedml

from hivrepro.errors import Problem
from hivrepro.exchange.tolerances import RELATIVE, Outline
from hivrepro.inputs.schema import OutputSpec, PaperSpec
from hivrepro.text import label_of, printable

_SPECIFICATIONS = "http://identifiers.org/combine.specifications"
_SBML = "http://www.sbml.org/sbml/level3/version2/core"
_CVODE = "KISAO:0000019"
_RELATIVE, _ABSOLUTE = "KISAO:0000209", "KISAO:0000211"
_RDF, _TERMS = "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://purl.org/dc/terms/"
_STEPS = 2000


def to_sedml(figure: str, spec: OutputSpec, runs: Mapping[str, Outline]) -> str:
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
        for x, y in [states] if spec.phase_plane else [(None, state) for state in states]:
            curve = _named(plot.createCurve(), f"curve_{name}_{y}", f"{y}, {scenario.title}" if len(runs) > 1 else y)
            curve.setXDataReference(generator_id(name, x))
            curve.setYDataReference(generator_id(name, y))
            curve.setLogX(False)
            curve.setLogY(False)
    text = str(libsedml.writeSedMLToString(document))
    if errors := sedml_errors(text):
        raise Problem(f"{figure}: the SED-ML is not valid: {errors[0]}")
    return text


def sedml_errors(text: str) -> list[str]:
    document = libsedml.readSedMLFromString(text)
    return [document.getError(i).getMessage() for i in range(document.getNumErrors())]


def generator_id(run: str, state: str | None) -> str:
    """For None, that of the time."""
    return f"{run}_time" if state is None else f"{run}_{state}{'_' * state.startswith('time')}"


def to_archive(paper: PaperSpec, models: Mapping[str, str], experiments: Mapping[str, str]) -> bytes:
    """`models` holds SBML by scenario, and `experiments` SED-ML by figure."""
    contents = {f"{name}.sbml": (text, "sbml") for name, text in models.items()}
    contents |= {f"{name}.sedml": (text, "sed-ml") for name, text in experiments.items()}
    contents["metadata.rdf"] = (_metadata(paper), "omex-metadata")
    entries: Sequence[tuple[str, str]] = [(".", "omex"), *((f"./{path}", kind) for path, (_, kind) in contents.items())]
    manifest = ElementTree.Element("omexManifest", xmlns=f"{_SPECIFICATIONS}/omex-manifest")
    for location, kind in entries:
        master = str(kind == "sed-ml").lower()
        ElementTree.SubElement(
            manifest, "content", location=location, format=f"{_SPECIFICATIONS}/{kind}", master=master
        )
    ElementTree.indent(manifest)
    texts = {"manifest.xml": ElementTree.tostring(manifest, "UTF-8", xml_declaration=True).decode()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, text in (texts | {path: text for path, (text, _) in contents.items()}).items():
            entry = zipfile.ZipInfo(path)  # Dated 1980, so that two builds give the same bytes.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _metadata(paper: PaperSpec) -> str:
    """What the archive is. It has no date, so that two builds give the same bytes."""
    root = ElementTree.Element("rdf:RDF", {"xmlns:rdf": _RDF, "xmlns:dcterms": _TERMS})
    about = ElementTree.SubElement(root, "rdf:Description", {"rdf:about": "."})
    terms = {
        "title": f"{paper.label}: {paper.title}",
        "description": "The paper's scenarios as SBML and its simulated figures as SED-ML, rebuilt by hivrepro.",
        "creator": "hivrepro",
        "bibliographicCitation": paper.citation,
    } | ({"source": f"https://doi.org/{paper.doi}"} if paper.doi else {})
    for term, text in terms.items():
        ElementTree.SubElement(about, f"dcterms:{term}").text = printable(text)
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
    generator = _named(
        document.createDataGenerator(),
        generator_id(name, quantity),
        f"Time ({time}s)" if quantity is None else f"{quantity} (persons)",
    )
    variable = generator.createVariable()
    variable.setId(f"variable_{generator.getId()}")
    variable.setTaskReference(f"task_{name}")
    if quantity is None:
        variable.setSymbol("urn:sedml:symbol:time")
    else:
        variable.setTarget(f"/sbml:sbml/sbml:model/sbml:listOfSpecies/sbml:species[@id='{quantity}']")
    generator.setMath(libsedml.parseL3Formula(variable.getId()))
    return str(generator.getId())
