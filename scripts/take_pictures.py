"""Takes the README's pictures of the entry page and the explorer, from a finished build."""

import shutil

from playwright.sync_api import sync_playwright

from hivrepro.paths import ROOT

PAGES = {"site": "index.html", "explorer": "explorer.html#scenario=hsieh2006/fig11"}

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for name, address in PAGES.items():
        page = browser.new_page(viewport={"width": 1200, "height": 680}, offline=True)
        page.goto(f"{(ROOT / 'results').as_uri()}/{address}")
        page.screenshot(path=ROOT / "docs" / "figures" / f"{name}.png")
