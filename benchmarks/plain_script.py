"""The baseline of the build: the notebooks' code in one plain process, with no kernel, HTML or check.

Usage: python plain_script.py RESULTS_DIR NOTEBOOK...
"""

import gc
import json
import sys

from hivrepro.paths import NOTEBOOKS


def run(notebook: str, results: str) -> None:
    names: dict[str, object] = {}
    for cell in json.loads((NOTEBOOKS / f"{notebook}.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
            if "parameters" in cell["metadata"].get("tags", []):
                names["results_dir"] = results


if __name__ == "__main__":
    gc.set_threshold(100_000)  # As in the build's kernels.
    for name in sys.argv[2:]:
        run(name, sys.argv[1])
