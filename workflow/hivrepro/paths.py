"""Where the Snakefile, the notebooks and the shipped config are, in a checkout or an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
NOTEBOOKS = ROOT / "notebooks"
SHIPPED_CONFIG = ROOT / "config"
