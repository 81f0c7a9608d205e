"""How long the explorer takes to follow a slider, in Chromium. Prints JSON.

Usage: python explorer.py PAGE
"""

import json
import shutil
import statistics
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

MOVE_FIVE_SLIDERS = """async () => {
    const sliders = [...document.querySelectorAll("#parameters input[type=range]")].slice(0, 5);
    const times = [];
    for (const slider of sliders) {
        slider.stepUp();
        slider.dispatchEvent(new Event("input"));
        const start = performance.now();
        explorer.update();
        await null;  // uPlot draws in a microtask.
        times.push(performance.now() - start);
        if (!explorer.run) throw new Error(document.getElementById("notes").textContent);
        await new Promise(requestAnimationFrame);
    }
    return times;
}"""


def milliseconds_of_updates(explorer: Path) -> list[float]:
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        if not Path(chromium or playwright.chromium.executable_path).exists():
            sys.exit("The explorer is timed in Chromium, which was not found. Install it, as .ci/run does.")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(offline=True)
        page.goto(explorer.absolute().as_uri())

        times = []
        for scenario in page.evaluate("DATA.listed"):
            page.select_option("#scenario", scenario)
            times += page.evaluate(MOVE_FIVE_SLIDERS)
        return times


if __name__ == "__main__":
    times = milliseconds_of_updates(Path(sys.argv[1]))
    print(json.dumps({"median_ms": statistics.median(times), "slowest_ms": max(times), "updates": len(times)}))
