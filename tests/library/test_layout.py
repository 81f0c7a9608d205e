"""The engine knows no paper. import-linter checks the direction of imports, in `make lint`."""

import ast
import re

from hivrepro.paths import PACKAGE, ROOT


def names_and_strings(code):
    """The names and strings in Python code. Docstrings and comments are left out, as they may give examples."""
    nodes = list(ast.walk(ast.parse(code)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if node in docstrings:
            continue
        for field in ("id", "attr", "name", "module", "value"):
            text = getattr(node, field, None)
            if isinstance(text, str):
                yield text


def words_of(path):
    text = path.read_text("utf-8")
    if path.suffix == ".py":
        text = " ".join(names_and_strings(text))
    return re.findall(r"\w+", text)


def engine_files():
    yield ROOT / "workflow/Snakefile"
    yield from ROOT.glob("workflow/rules/*")
    for path in PACKAGE.rglob("*.*"):
        is_source = path.suffix in (".py", ".js", ".html", ".md", ".css")
        if is_source and not path.is_relative_to(PACKAGE / "papers"):
            yield path


def test_no_module_outside_papers_names_a_paper_a_model_a_state_or_a_parameter(project):
    names = set()
    for paper in project.papers:
        model = project.scenario(f"{paper}/fig05").model
        names.update(model.state, model.parameter)
    # Single letters and the Greek alphabet are anyone's.
    ours = {name for name in names if re.search(r"[_\d]", name)}
    assert {"beta_m22", "S_fs", "f1"} <= ours

    found = set()
    for path in engine_files():
        for word in words_of(path):
            if word in ours or re.search("hsieh|kaur", word, re.IGNORECASE):
                found.add((path.name, word))
    assert found == {("cli.py", "hsieh2006"), ("cli.py", "beta_m22")}  # The example in --help.
