"""The `hivrepro` command. Heavy imports wait until a subcommand needs them."""

import argparse
import gc
import io
import json
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from hivrepro import __version__, files
from hivrepro.errors import InputError, Problem, warn
from hivrepro.paths import CONFIG, ROOT
from hivrepro.pipeline import launch

_PAPER_EXAMPLE = """a paper's file:
  model:
    states: {S: 990, I: {initial: 10, infected: true}}
    parameters: {beta: 0.5, gamma: 0.2}
    equations:
      S: gamma*I - beta*S*I/(S + I)
      I: beta*S*I/(S + I) - gamma*I
  scenarios: {base: {}}
  numbers:
    level: {formula: equilibrium(I), printed: 600}
  statements:
    eq3: {holds: R0 == beta/gamma}"""
_SCENARIO_EXAMPLE = """a scenario file:
  base: hsieh2006/fig02
  changes:
    - {at: 10, scale: {beta_m22: 0.5}}"""
_AFTER_INIT = """
Put a paper of your own into {config}/papers, its model into models, and its tables into data.
A scenario of your own goes into {config}/scenarios.

  hivrepro run {folder} --config 'papers=[NAME]'    builds the paper in NAME.yaml
  hivrepro run {folder}    builds all"""
_FAILED = 1
_BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A title need not fit the terminal's code page.
    gc.set_threshold(20_000)  # Imports make many objects and free none; frequent collections only slow them.
    try:
        status = int(options.action(options))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # The reader, such as `head`, has seen enough. Python would flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except Problem as problem:
        print(f"hivrepro: {problem}", file=sys.stderr)
        return _BAD_INPUT if isinstance(problem, InputError) else _FAILED
    except KeyboardInterrupt:
        return launch.INTERRUPTED
    finally:
        gc.freeze()  # Spares the process a last collection.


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
        epilog=_SCENARIO_EXAMPLE,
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
    check.add_argument("--all", action="store_true", help="list every row, also those that are reproduced")
    check.add_argument("--report", metavar="FILE.md", type=Path, help="also write a report to send to the authors")
    check.set_defaults(action=_check)
    init = commands.add_parser(
        "init",
        help="make a project folder, with an editable config",
        description="No file that DIR already has is overwritten.",
    )
    init.add_argument("folder", metavar="DIR", type=Path, help="the project folder; created if need be")
    init.set_defaults(action=_init)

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
    from hivrepro.inputs.lookup import find_scenario

    scenario = find_scenario(options.file, options.file)

    from hivrepro.analysis.solution import Solution
    from hivrepro.present.summary import as_record, readable
    from hivrepro.present.words.on_models import on_solved_model

    run = Solution(scenario)
    if options.json:
        print(json.dumps(as_record(run), indent=2))
        for note in on_solved_model(scenario.model):
            warn(note)
    else:
        print(readable(run).rstrip())
    return 0


def _check(options: argparse.Namespace) -> int:
    from hivrepro.inputs.lookup import find_paper
    from hivrepro.present.ledger.gate import failure
    from hivrepro.present.ledger.ledger import as_records
    from hivrepro.present.ledger.quick_check import quick_check
    from hivrepro.present.reports.check_report import check_report, on_reading, verdicts_so_far
    from hivrepro.present.reports.referee_report import referee_report

    project, paper = find_paper(options.paper)
    if options.report:
        _refuse_to_overwrite(options.report, project.paper(paper).files)
    checked = quick_check(
        project, paper, options.search, lambda so_far: print(verdicts_so_far(so_far), file=sys.stderr)
    )
    print(json.dumps(as_records(checked.rows), indent=2) if options.json else check_report(checked, options.all))
    if options.json:
        for note in on_reading(checked.paper, only_doubts=True):
            warn(note)
    if options.report:
        try:
            files.write(options.report, referee_report(checked))
        except OSError as error:
            raise InputError(options.report, "--report", f"cannot be written: {error.strerror}") from None
    if checked.faults:
        raise failure(checked.faults)
    return 0


def _refuse_to_overwrite(report: Path, inputs: set[Path]) -> None:
    """Only an empty file, or an earlier report, may be replaced."""
    from hivrepro.present.reports.referee_report import is_report

    advice = "give a new name, such as report.md"
    if report.resolve() in map(Path.resolve, inputs) or report.suffix.lower() in (".yaml", ".yml", ".csv"):
        raise InputError(report, "--report", f"would overwrite a file of input; {advice}")
    try:
        if not report.exists():
            return
        if not report.is_file():
            raise InputError(report, "--report", f"is {'a folder' if report.is_dir() else 'no plain file'}; {advice}")
        text = report.read_text("utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(report, "--report", f"cannot be written: {error.strerror}") from None
    if text and not is_report(text):
        raise InputError(report, "--report", f"exists, and is not a report of ours, so it is left as it is; {advice}")


def _init(options: argparse.Namespace) -> int:
    from hivrepro.inputs.folders.shipped import set_up

    config = options.folder / CONFIG
    if set_up(config):
        print(f"Made {config}, with our three papers as examples.")
    else:
        print(f"{config} is set up already, and is left as it is.")
    print(_AFTER_INIT.format(config=config, folder=shlex.quote(str(options.folder))))
    return 0


def _run(options: argparse.Namespace) -> int:
    from hivrepro.inputs.folders.shipped import set_up

    folder = options.folder.absolute()
    if set_up(folder / CONFIG):
        print(f"Wrote an editable config to {folder / CONFIG}")
    # A profiles/default of the user's would replace ours. Named like this, ours lies beneath all of theirs.
    arguments = ["--profile", str(ROOT / "profiles" / "default")]
    names_a_profile = any(word.partition("=")[0] == "--profile" for word in options.snakemake)
    if os.environ.get("SNAKEMAKE_PROFILE", "none") not in ("", "none") and not names_a_profile:
        arguments += ["--profile", os.environ["SNAKEMAKE_PROFILE"]]
    if (folder / "profiles" / "default").is_dir():
        arguments += ["--workflow-profile", str(folder / "profiles" / "default")]
    arguments += ["--directory", str(folder)]
    arguments += ["--snakefile", str(ROOT / "Snakefile")]
    return _snakemake([*arguments, *options.snakemake])


def _snakemake(arguments: list[str]) -> int:
    """Run Snakemake in this process, so that Ctrl-C while Snakemake loads is ours to report."""
    try:
        from snakemake.cli import main as snakemake

        from hivrepro.pipeline.planning.internals import sets_cores

        if not sets_cores(arguments):
            arguments = ["--cores", "all", *arguments]
        sys.argv = ["snakemake", *arguments]
        snakemake(arguments)
    except KeyboardInterrupt:
        sys.stderr.write(launch.AFTER_INTERRUPT)
        return launch.INTERRUPTED
    return 0
