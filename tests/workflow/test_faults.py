"""Faults in the real workflow. test_install.py has the killed build and the home that cannot be written."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest
from filelock import FileLock

TARGET = "results/scenarios/example/notebook.html"


def add_cell(checkout, source, name="scenario"):
    """Add code to a notebook, before its last cell. Gives the new cell's number, from 1."""
    path = checkout.root / "notebooks" / f"{name}.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, path)
    return len(notebook.cells) - 1


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("sys.exit(0)", "SystemExit"), ("os._exit(1)", "DeadKernelError")],
)
@pytest.mark.slow
def test_a_failing_notebook_names_its_cell_and_leaves_no_output_and_no_kernel(tiny, statement, cause):
    save_pid = "with open('pid', 'w') as file: file.write(str(os.getpid()))"
    number = add_cell(tiny, f"import os, sys\n{save_pid}\n{statement}")
    printed = tiny.snakemake(TARGET, succeeds=False)
    assert f"scenario.ipynb failed in cell {number} (import os, sys): {cause}" in printed
    assert "Log: logs/scenarios/example.log" in printed

    folder = tiny.results / "scenarios/example"
    left = {path.name for path in folder.iterdir()}
    made_by_other_rules = {"model.sbml", "model.ode", "notebook.html"}
    assert left <= made_by_other_rules

    kernel_pid = int((tiny.root / "pid").read_text())
    with suppress(psutil.NoSuchProcess):  # The shared preloader collects an ended kernel when its next job comes.
        assert psutil.Process(kernel_pid).status() == psutil.STATUS_ZOMBIE


def test_a_failing_paper_leaves_no_earlier_verdict_standing(tiny, edit):
    edit(tiny.root / "notebooks/paper.ipynb", "book.what_if()", "1 / 0")
    assert "paper.ipynb failed in cell 2" in tiny.snakemake(succeeds=False)
    for name in ("check.txt", "claims.csv", "index.html"):
        assert not (tiny.results / name).exists()


def test_a_misspelt_notebook_parameter_stops_the_build_before_any_job(checkout, edit):
    edit(checkout.root / "config/config.yaml", "map_points", "map_pionts")
    printed = checkout.snakemake(succeeds=False)
    assert "config.yaml: notebooks.hsieh2004.map_pionts: hsieh2004.ipynb has no such parameter; did you mean" in printed
    assert "Traceback" not in printed
    assert "Building DAG" not in printed


def test_a_parameter_misspelt_in_the_notebook_is_not_passed_over(tiny, edit):
    edit(tiny.root / "notebooks/scenario.ipynb", "results_dir = None", "result_dir = None")
    printed = tiny.snakemake(TARGET, succeeds=False)
    assert "parameters.results_dir: the notebook has no such parameter; did you mean 'result_dir'?" in printed


def test_a_bad_scenario_is_refused_and_no_result_is_lost(tiny, contents):
    before = contents(tiny.results)
    del before["check.txt"]
    (tiny.root / "config/scenarios/bad.yaml").write_text("base: tiny/fig02\nset: {mu: -1}")
    assert "config/scenarios/bad.yaml: set.mu: cannot be negative" in tiny.snakemake(succeeds=False)
    assert contents(tiny.results) == before


def test_a_second_build_at_the_same_time_is_refused(tiny):
    with FileLock(tiny.root / ".snakemake" / "hivrepro.lock"):
        printed = tiny.snakemake("--forcerun", "check", succeeds=False)
    assert "another build is running" in printed
    assert tiny.has_verdict()


@pytest.mark.slow
def test_a_cell_that_prints_heavily_keeps_all_its_output(tiny):
    add_cell(tiny, "for i in range(6000):\n    print('line', i, 'x' * 200, flush=True)")
    tiny.snakemake(TARGET)
    page = (tiny.root / TARGET).read_text("utf-8")
    assert page.count("x" * 200) == 6000


def test_text_that_is_printed_in_pieces_is_saved_as_one_output(tiny):
    add_cell(tiny, "print('one', flush=True)\nprint('two', flush=True)")
    tiny.snakemake(TARGET)
    notebook = nbformat.read(tiny.results / "scenarios/example/notebook.ipynb", 4)
    texts = [output.get("text") for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "one\ntwo\n" in texts


@pytest.fixture
def hears_ctrl_c():
    """A shell's background job ignores Ctrl-C, and so would each process that these tests start."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.slow
def test_ctrl_c_ends_a_build_without_a_traceback_a_pass_or_a_process_left(tiny, hears_ctrl_c):
    add_cell(tiny, "import time\nopen('began', 'w').close()\ntime.sleep(300)", "paper")
    (tiny.results / "tiny/figures/fig02.png").unlink()
    build = subprocess.Popen(
        tiny.command("--config", "preload=true"),
        cwd=tiny.root,
        env=tiny.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    with build:
        while not (tiny.root / "began").exists():
            assert build.poll() is None
            time.sleep(0.1)
        descendants = psutil.Process(build.pid).children(recursive=True)
        os.killpg(build.pid, signal.SIGINT)
        printed, _ = build.communicate(timeout=60)

    assert build.returncode != 0
    assert "Traceback" not in printed
    assert "Error" not in printed
    assert not tiny.has_verdict()
    assert printed.splitlines()[-1].startswith("hivrepro: interrupted")
    _, still_there = psutil.wait_procs(descendants, timeout=10)
    for process in still_there:
        assert process.status() == psutil.STATUS_ZOMBIE


def test_ctrl_c_while_snakemake_still_loads_gives_one_line(tmp_path, hears_ctrl_c):
    interrupting = "import os, signal, time\nos.kill(os.getpid(), signal.SIGINT)\ntime.sleep(60)"
    (tmp_path / "snakemake.py").write_text(interrupting)
    command = [sys.executable, "-m", "hivrepro", "run", "study"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 130
    assert done.stderr == "hivrepro: interrupted; run the same command again to go on\n"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("import snakemake; snakemake.__version__ = '8.30.0'", "this needs Snakemake 9.0 to 9.27, not 8.30.0"),
        ("import snakemake; snakemake.__version__ = '9.28.0'", "this needs Snakemake 9.0 to 9.27, not 9.28.0"),
        ("import pathlib; pathlib.Path.glob = lambda *_: []", "this Python lacks charset-normalizer"),
    ],
)
def test_in_the_wrong_environment_one_line_says_what_to_run(tiny, run, change, message):
    script = f"from snakemake.cli import main; {change}; main(['--cores', '8'])"
    printed = run(sys.executable, "-c", script, cwd=tiny.root, succeeds=False)
    _on_the_profile, line = printed.splitlines()
    assert line.startswith(f"hivrepro: {message}")
    assert "run `make`" in line
    assert not tiny.has_verdict()


def test_a_users_copies_of_results_are_no_leftovers(tiny, contents):
    shutil.copytree(tiny.results / "scenarios/example", tiny.results / "scenarios/backup")
    shutil.copytree(tiny.results / "tiny", tiny.results / "tiny_before")
    (tiny.results / "tiny/figures/fig02.svg").write_text("mine")
    before = contents(tiny.results)
    tiny.snakemake("draw_dag", "--force")
    assert contents(tiny.results) == before


def test_a_users_start_up_file_does_not_run_in_a_kernel(tiny, edit):
    assert "PYTHONSTARTUP" in tiny.environment
    has_not_run = "assert not hasattr(__import__('builtins'), 'ran_start_up')"
    edit(tiny.root / "notebooks/scenario.ipynb", "book.introduction()", has_not_run)
    tiny.snakemake("results/scenarios/example/notebook.ipynb")
    assert "ran_start_up" in tiny.result_text("scenarios/example/notebook.ipynb")
