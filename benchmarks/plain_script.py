"""The baseline of the build: the notebooks' code in one plain process, with no kernel, HTML or check.

Usage: python plain_script.py RESULTS_DIR NOTEBOOK...
"""

import gc
import json
import sys

from hivrepro.paths import NOTEBOOKS


def run(notebook: str, results: str) -> None:
    path = NOTEBOOKS / f"{notebook}.ipynb"
    cells = json.loads(path.read_bytes())["cells"]
    variables: dict[str, object] = {}
    for cell in cells:
        if cell["cell_type"] != "code":
            continue
        exec("".join(cell["source"]), variables)
        if "parameters" in cell["metadata"].get("tags", []):
            variables["results_dir"] = results


if __name__ == "__main__":
    gc.set_threshold(100_000)  # As in the build's kernels.
    for name in sys.argv[2:]:
        run(name, sys.argv[1])
