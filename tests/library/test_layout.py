"""The engine knows no paper. import-linter checks the direction of imports, in `make lint`."""

import ast
import re

from hivrepro.paths import PACKAGE, ROOT


def words_of(path):
    """Names and strings in code. Docstrings and comments may give examples."""
    if path.suffix != ".py":
        return re.findall(r"\w+", path.read_text("utf-8"))
    tree = ast.parse(path.read_text("utf-8"))
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    nodes = (node for node in ast.walk(tree) if id(node) not in docstrings)
    texts = (getattr(node, key, None) for node in nodes for key in ("id", "attr", "name", "module", "value"))
    return [word for text in texts if isinstance(text, str) for word in re.findall(r"\w+", text)]


def test_no_module_outside_papers_names_a_paper_a_model_a_state_or_a_parameter(project):
    models = {project.scenario(f"{paper}/fig05").model for paper in project.papers}
    # Single letters and the Greek alphabet are anyone's.
    ours = {name for model in models for name in (*model.state, *model.parameter) if re.search(r"[_\d]", name)}
    assert {"beta_m22", "S_fs", "f1"} <= ours
    paths = [path for path in PACKAGE.rglob("*.*") if path.suffix in (".py", ".js", ".html", ".md", ".css")]
    paths += [ROOT / "workflow/Snakefile", *ROOT.glob("workflow/rules/*")]
    found = {
        (path.name, word)
        for path in paths
        if PACKAGE / "papers" not in path.parents
        for word in words_of(path)
        if word in ours or re.search("(?i)hsieh|kaur", word)
    }
    assert found == {("cli.py", "hsieh2006"), ("cli.py", "beta_m22")}  # The example in --help.
