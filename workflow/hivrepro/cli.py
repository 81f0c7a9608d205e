"""The `hivrepro` command. Heavy imports wait until a subcommand needs them."""

import argparse
import gc
import io
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from hivrepro import __version__
from hivrepro.errors import InputError, Problem
from hivrepro.paths import CONFIG, ROOT
from hivrepro.pipeline import launch

_PAPER_EXAMPLE = """a paper's file:
  model: sir.yaml
  scenarios:
    fitted: {set: {beta: 0.5}}
  numbers:
    top: {of: fitted, formula: peak(I), printed: 234}
  statements:
    eq3: {of: fitted, holds: R0 == beta / gamma}"""


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A title need not fit the terminal's code page.
    try:
        return int(options.action(options))
    except Problem as problem:
        print(f"hivrepro: {problem}", file=sys.stderr)
        return 2 if isinstance(problem, InputError) else 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hivrepro",
        description="Rebuild and check three papers on HIV and commercial sex, or check a paper of your own.",
        epilog="These models illustrate; they are no basis for health decisions.",
    )
    parser.add_argument("--version", action="version", version=f"hivrepro {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    solve = commands.add_parser(
        "solve",
        help="R0, the equilibria, the final state and the new infections of a scenario",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="a scenario file:\n  base: hsieh2006/fig02\n  changes:\n    - {at: 10, scale: {beta_m22: 0.5}}",
    )
    solve.add_argument("file", metavar="SCENARIO", help="a scenario in YAML, or a paper's name for one")
    solve.add_argument("--json", action="store_true", help="print the results as one JSON object")
    solve.set_defaults(action=_solve)
    check = commands.add_parser(
        "check",
        help="each claim of a paper, printed beside ours, with its verdict",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog=_PAPER_EXAMPLE,
    )
    check.add_argument("paper", metavar="PAPER", help="a paper in one YAML file, or a paper's name")
    check.add_argument("--search", action="store_true", help="also search for the causes of mismatches")
    check.add_argument("--json", action="store_true", help="print a list of rows with the ledger's columns")
    check.set_defaults(action=_check)
    run = commands.add_parser(
        "run",
        help="rebuild and check the papers, and run your scenarios, into DIR/results",
        description="DIR gets an editable config folder once; it is never overwritten.",
    )
    run.add_argument("folder", metavar="DIR", type=Path, help="the project folder; created if need be")
    run.add_argument(
        "snakemake", nargs=argparse.REMAINDER, help="options and targets for Snakemake (default: all cores)"
    )
    run.set_defaults(action=_run)
    return parser


def _solve(options: argparse.Namespace) -> int:
    gc.disable()  # Collections during the imports free nothing, and only slow them.
    try:
        from hivrepro.inputs.sources import find_scenario

        scenario = find_scenario(options.file, options.file)

        from hivrepro.analysis.solution import Solution
        from hivrepro.present.summary import readable

        run = Solution(scenario)
        print(json.dumps(run.summary(), indent=2) if options.json else readable(run).rstrip())
    finally:
        gc.freeze()
        gc.enable()
    return 0


def _check(options: argparse.Namespace) -> int:
    from hivrepro.audit.check import failure
    from hivrepro.audit.ledger import as_records
    from hivrepro.audit.quick_check import quick_check
    from hivrepro.inputs.sources import find_paper
    from hivrepro.present.check_report import check_report

    project, paper = find_paper(options.paper)
    rows, faults = quick_check(project, paper, options.search)
    print(json.dumps(as_records(rows), indent=2) if options.json else check_report(project.paper(paper).label, rows))
    if faults:
        raise failure(faults)
    return 0


def _run(options: argparse.Namespace) -> int:
    from hivrepro.inputs.folders.shipped import set_up

    folder = options.folder.absolute()
    if set_up(folder / CONFIG):
        print(f"Wrote an editable config to {folder / CONFIG}")
    # A profiles/default in the folder would replace ours. Named like this, ours lies beneath it.
    profile = ["--profile", str(ROOT / "profiles" / "default")]
    # The last --cores wins, and the user's own options come last.
    command = [
        *profile,
        "--cores",
        "all",
        "--directory",
        str(folder),
        "--snakefile",
        str(ROOT / "Snakefile"),
        *options.snakemake,
    ]
    return _snakemake(command)


def _snakemake(arguments: list[str]) -> int:
    """In this process, so that Ctrl-C while Snakemake loads is ours to report."""
    try:
        from snakemake.cli import main as snakemake

        sys.argv = ["snakemake", *arguments]
        snakemake(arguments)
    except KeyboardInterrupt:
        sys.stderr.write(launch.AFTER_INTERRUPT)
        return launch.INTERRUPTED
    return 0
