"""Where the workflow's own files are, in a checkout or an installed package, and where a project's are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_BUNDLE = PACKAGE / "bundle"  # An installed package carries the workflow here, laid out as in a checkout.
ROOT = _BUNDLE if _BUNDLE.is_dir() else PACKAGE.parents[1]
LAUNCH = PACKAGE / "pipeline" / "launch.py"
ARTICLE = ROOT / "workflow" / "article"
SCRIPTS = ROOT / "workflow" / "scripts"
NOTEBOOKS = ROOT / "notebooks"
SHIPPED_CONFIG = ROOT / "config"

# A project's own folders, from where the workflow runs.
CONFIG = Path("config")
RESULTS = Path("results")
