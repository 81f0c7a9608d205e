"""The `hivrepro` command. Heavy imports wait until a subcommand needs them."""

import argparse
import gc
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from hivrepro import __version__, files
from hivrepro.errors import InputError, Problem
from hivrepro.paths import ROOT, SHIPPED_CONFIG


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
        description="Rebuild and check three papers on HIV and commercial sex, or run their models with your numbers.",
        epilog="These models illustrate; they are no basis for health decisions.",
    )
    parser.add_argument("--version", action="version", version=f"hivrepro {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    solve = commands.add_parser(
        "solve",
        help="R0, the equilibria and the final state of a scenario file",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="a scenario file:\n  base: hsieh2006/fig02\n  changes:\n    - {at: 10, scale: {beta_m22: 0.5}}",
    )
    solve.add_argument("file", metavar="FILE", type=Path, help="a scenario in YAML")
    solve.add_argument("--json", action="store_true", help="print R0, disease_free, equilibrium and final as JSON")
    solve.set_defaults(action=_solve)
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
    from hivrepro.inputs.project import Project

    scenario = Project.around(options.file).read_scenario(options.file)
    gc.disable()  # Collections during SymPy's and SciPy's imports free nothing, and only slow them.
    try:
        from hivrepro.analysis.solution import Solution
        from hivrepro.present.summary import readable

        run = Solution(scenario)
        print(json.dumps(run.summary(), indent=2) if options.json else readable(run).rstrip())
    finally:
        gc.freeze()
        gc.enable()
    return 0


def _run(options: argparse.Namespace) -> int:
    folder = options.folder.absolute()
    _set_up(folder)
    # The last --cores wins, and the user's own options come last.
    command = ["--cores", "all", "--directory", str(folder), "--snakefile", str(ROOT / "Snakefile"), *options.snakemake]
    sys.stdout.flush()
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *command])


def _set_up(folder: Path) -> None:
    """Copy the shipped config to a folder that has no config.yaml. A file that is there is never touched."""
    config = folder / "config"
    if any(config.glob("config.y*ml")):
        return
    try:
        config.mkdir(parents=True, exist_ok=True)
        # config.yaml goes last: it marks the folder as complete.
        for source in sorted(SHIPPED_CONFIG.rglob("*.*"), key=lambda path: path.name == "config.yaml"):
            target = config / source.relative_to(SHIPPED_CONFIG)
            if not any(target.parent.glob(f"{target.stem}.*")):
                files.write(target, source.read_bytes())
    except OSError as error:
        raise InputError(folder, "", f"cannot be set up as a project folder: {error.strerror}") from None
    print(f"Wrote an editable config to {config}")
