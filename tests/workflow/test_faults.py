"""Faults in the real workflow. test_install.py has the killed build and the home that cannot be written."""

import os
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from filelock import FileLock

TARGET = "results/scenarios/example/notebook.html"


def add_cell(checkout, source):
    """Add code to the notebook of scenarios, before its last cell. Gives the new cell's number, from 1."""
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
    save_pid = "with open('pid', 'w') as file: file.write(str(os.getpid()))"
    number = add_cell(checkout, f"import os, sys\n{save_pid}\n{statement}")
    printed = checkout.snakemake(TARGET, succeeds=False)
    assert f"scenario.ipynb failed in cell {number} (import os, sys): {cause}" in printed
    assert "Log: logs/scenarios/example.log" in printed

    folder = checkout.results / "scenarios/example"
    left = {path.name for path in folder.iterdir()}
    made_by_other_rules = {"model.sbml", "model.ode", "notebook.html"}
    assert left <= made_by_other_rules

    kernel_pid = int((checkout.root / "pid").read_text())
    assert not psutil.pid_exists(kernel_pid)


def test_a_failing_paper_leaves_no_earlier_verdict_standing(checkout, edit):
    edit(checkout.root / "notebooks/kaur2014.ipynb", "book.what_if()", "1 / 0")
    assert "kaur2014.ipynb failed in cell 3" in checkout.snakemake(succeeds=False)
    for name in ("check.txt", "claims.csv", "index.html"):
        assert not (checkout.results / name).exists()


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
    assert checkout.has_verdict()


def test_a_cell_that_prints_heavily_keeps_all_its_output(checkout):
    add_cell(checkout, "for i in range(6000):\n    print('line', i, 'x' * 200, flush=True)")
    checkout.snakemake(TARGET)
    page = (checkout.root / TARGET).read_text("utf-8")
    assert page.count("x" * 200) == 6000


def test_ctrl_c_ends_a_build_without_a_traceback_or_a_process_left(checkout):
    add_cell(checkout, "import time\nopen('began', 'w').close()\ntime.sleep(300)")
    build = subprocess.Popen(
        checkout.command(),
        cwd=checkout.root,
        env=checkout.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    with build:
        while not (checkout.root / "began").exists():
            assert build.poll() is None
            time.sleep(0.1)
        descendants = psutil.Process(build.pid).children(recursive=True)
        os.killpg(build.pid, signal.SIGINT)
        printed, _ = build.communicate(timeout=60)

    assert build.returncode != 0
    assert "Traceback" not in printed
    assert "Error" not in printed
    assert printed.splitlines()[-1].startswith("hivrepro: interrupted")
    _, still_there = psutil.wait_procs(descendants, timeout=10)
    for process in still_there:
        assert process.status() == psutil.STATUS_ZOMBIE


def test_ctrl_c_while_snakemake_still_loads_gives_one_line(tmp_path):
    interrupting = "import os, signal, time\nos.kill(os.getpid(), signal.SIGINT)\ntime.sleep(60)"
    (tmp_path / "snakemake.py").write_text(interrupting)
    command = [sys.executable, "-m", "hivrepro", "run", "study"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 130
    assert done.stderr == "hivrepro: interrupted; run the same command again to go on\n"
