"""Faults in the real workflow. test_install.py has the killed build and the home that cannot be written."""

import nbformat
import psutil
import pytest
from filelock import FileLock

TARGET = "results/scenarios/example/notebook.html"


def add_cell(checkout, source):
    path = checkout.root / "notebooks" / "scenario.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, path)
    return len(notebook.cells) - 1


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("sys.exit(0)", "SystemExit"), ("os._exit(1)", "DeadKernelError")],
)
def test_a_failing_notebook_names_its_cell_and_leaves_no_output_and_no_kernel(checkout, statement, cause):
    number = add_cell(checkout, f"import os, sys\nwith open('pid', 'w') as f: f.write(str(os.getpid()))\n{statement}")
    printed = checkout.snakemake(TARGET, succeeds=False)
    assert f"scenario.ipynb failed in cell {number} (import os, sys): {cause}" in printed
    assert "Log: logs/scenarios/example.log" in printed
    assert {path.name for path in (checkout.results / "scenarios/example").iterdir()} == {"model.sbml", "model.ode"}
    assert not psutil.pid_exists(int((checkout.root / "pid").read_text()))


def test_a_failing_paper_leaves_no_earlier_verdict_standing(checkout, edit):
    edit(checkout.root / "notebooks/kaur2014.ipynb", "from hivrepro.notebook import describe", "1 / 0")
    assert "kaur2014.ipynb failed in cell 3" in checkout.snakemake(succeeds=False)
    assert not [name for name in ("check.txt", "claims.csv", "index.html") if (checkout.results / name).exists()]


def test_a_misspelt_notebook_parameter_stops_the_build_before_any_job(checkout, edit):
    edit(checkout.root / "config/config.yaml", "map_points", "map_pionts")
    printed = checkout.snakemake(succeeds=False)
    assert "config.yaml: notebooks.hsieh2004.map_pionts: hsieh2004.ipynb has no such parameter; did you mean" in printed
    assert "Traceback" not in printed
    assert "Building DAG" not in printed


def test_a_parameter_misspelt_in_the_notebook_is_not_passed_over(checkout, edit):
    edit(checkout.root / "notebooks/scenario.ipynb", "results_dir = None", "result_dir = None")
    printed = checkout.snakemake(TARGET, succeeds=False)
    assert "parameters.results_dir: the notebook has no such parameter; did you mean 'result_dir'?" in printed


def test_a_bad_scenario_is_refused_and_no_result_is_lost(checkout, contents):
    before = contents(checkout.results)
    (checkout.root / "config/scenarios/bad.yaml").write_text("base: hsieh2006/fig02\nset: {mu_f: -1}")
    assert "config/scenarios/bad.yaml: set.mu_f: cannot be negative" in checkout.snakemake(succeeds=False)
    assert contents(checkout.results) == before


def test_a_second_build_at_the_same_time_is_refused(checkout):
    with FileLock(checkout.root / ".snakemake" / "hivrepro.lock"):
        printed = checkout.snakemake("--forcerun", "check", succeeds=False)
    assert "another build is running" in printed
    assert (checkout.results / "check.txt").exists()
