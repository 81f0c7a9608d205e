"""The workflow among other people's Snakemake code: as a module, with their handlers, and under their profiles."""

import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from filelock import FileLock

MODULE = """
onstart:
    print("the outer workflow starts")

module theirs:
    snakefile: {snakefile!r}
    prefix: "hiv"

use rule * from theirs as hiv_*
"""
OWN_HANDLERS = """
onstart:
    print("mine starts")

onsuccess:
    print("mine ends well")

onerror:
    print("mine fails")

rule fail:
    shell: "false"
"""
CORES = """
rule cores:
    threads: 64
    shell: "echo has {threads} threads"
"""


def add_rules(project, text):
    (project.root / "config/rules").mkdir()
    (project.root / "config/rules/mine.smk").write_text(text)


@pytest.fixture
def address(tiny):
    """Of the project's files, on this machine."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tiny.root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/workflow/Snakefile"
        server.shutdown()


def test_the_users_handlers_run_beside_ours(tiny):
    add_rules(tiny, OWN_HANDLERS)
    printed = tiny.snakemake("--forcerun", "draw_dag")
    assert printed.index("mine starts") < printed.index("Open ") < printed.index("mine ends well")
    assert "mine fails" in tiny.snakemake("fail", succeeds=False)


def test_a_module_leaves_the_outer_handlers_and_refuses_a_second_build(tiny):
    (tiny.root / "Snakefile").write_text(MODULE.format(snakefile="workflow/Snakefile"))
    assert "the outer workflow starts" in tiny.snakemake("hiv_draw_dag")
    with FileLock(tiny.root / "hiv/.snakemake/hivrepro.lock"):
        assert "another build is running" in tiny.snakemake("hiv_draw_dag", "--force", succeeds=False)


@pytest.mark.slow
def test_a_module_from_an_address_has_a_report(tiny, address, tmp_path):
    (tiny.root / "Snakefile").write_text(MODULE.format(snakefile=address))
    tiny.environment = tiny.environment | {"XDG_CACHE_HOME": str(tmp_path), "no_proxy": "127.0.0.1"}
    tiny.snakemake("hiv_rebuild_tiny")
    tiny.snakemake("hiv_rebuild_tiny", "--report", "report.html")
    assert "fig02.png" in (tiny.root / "report.html").read_text("utf-8")


def test_rules_without_their_package_say_so_in_a_line(tiny):
    snakefile = tiny.root / "Snakefile"
    snakefile.write_text("import sys; sys.modules['hivrepro'] = None\n" + snakefile.read_text())
    printed = tiny.snakemake(succeeds=False)
    assert "this Python lacks the package hivrepro" in printed
    assert "Traceback" not in printed


@pytest.mark.parametrize("how", ["variable", "default of the folder"])
@pytest.mark.slow
def test_run_takes_its_cores_from_a_profile(tiny, run, how):
    add_rules(tiny, CORES)
    profile = tiny.root / "profiles" / ("mine" if how == "variable" else "default")
    profile.mkdir(exist_ok=True)
    (profile / "config.yaml").write_text("cores: 7")
    environment = tiny.environment | ({"SNAKEMAKE_PROFILE": str(profile)} if how == "variable" else {})
    assert "has 7 threads" in run(sys.executable, "-m", "hivrepro", "run", tiny.root, "cores", env=environment)
