"""The site as a browser sees it, opened from disk."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

# Scripts that are evaluated in a page.
PROSE = """() => {
    const copy = document.body.cloneNode(true);
    copy.querySelectorAll("pre, code, script").forEach((element) => element.remove());
    return copy.textContent;
}"""
LOAD_IMAGES = """async () => {
    for (const image of document.images) {
        image.loading = "eager";
        await image.decode();
    }
}"""
DESCRIPTIONS = "[...document.images].filter((image) => !image.closest('.strip')).map((image) => image.alt)"
IDS = "[...document.querySelectorAll('[id]')].map((element) => element.id)"
ADDRESSES = "[...document.links].map((link) => link.href)"
CELLS = "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()))"

UNRENDERED_MARKUP = re.compile(r"\$|\\[a-zA-Z(\[]+|[_^]\{|&#\d+;|\*\*")
"""TeX, an entity or Markdown's bold."""


@pytest.fixture(scope="module")
def pages(built):
    found = sorted(built.results.rglob("*.html"))
    assert len(found) == 13
    return found


def local_links(page):
    """The file and the anchor that each link of a page leads to. The only other links are DOIs."""
    links = set()
    for address in page.evaluate(ADDRESSES):
        url = urlsplit(address)
        assert url.netloc in ("", "doi.org")
        if url.scheme != "file":
            continue
        anchor = unquote(url.fragment)
        if "=" in url.fragment:  # The state of the explorer or of a filter.
            anchor = ""
        links.add((Path(unquote(url.path)), anchor))
    return links


def test_every_page_is_whole_offline_and_fits_a_phone(pages, phone):
    requests = []
    errors = []
    phone.on("request", lambda request: requests.append(request.url))
    phone.on("pageerror", lambda error: errors.append(error))
    for path in pages:
        phone.goto(path.as_uri())
        phone.evaluate(LOAD_IMAGES)
        for description in phone.evaluate(DESCRIPTIONS):
            assert len(description) > 20, path
        assert phone.evaluate("document.documentElement.scrollWidth") <= 375, path
        assert not UNRENDERED_MARKUP.findall(phone.evaluate(PROSE)), path

    assert errors == []
    for url in requests:
        assert url.startswith(("file:", "data:"))


def test_every_link_arrives_and_every_page_and_figure_has_a_link(built, pages, phone):
    index = built.results / "index.html"
    ids = {}
    links = {}
    for path in pages:
        phone.goto(path.as_uri())
        ids[path] = phone.evaluate(IDS)
        links[path] = local_links(phone)

    for path in pages:
        assert len(set(ids[path])) == len(ids[path]), f"{path} has an id twice"
        assert (index, "") in links[path]
        for target, anchor in links[path]:
            assert target.is_file()
            if anchor:
                assert anchor in ids[target], target

    from_index = {target for target, _ in links[index]}
    assert set(pages) <= from_index
    from_gallery = {target for target, _ in links[built.results / "gallery.html"]}
    assert set(built.results.glob("*/figures/*")) <= from_gallery
    assert set(built.results.glob("*/tables/*")) <= from_gallery


@pytest.mark.parametrize("page", ["index", "gallery", "mismatches", "ledger", "explorer", "notebooks/kaur2014"])
def test_a_page_is_accessible(built, assert_accessible, page):
    assert_accessible(built.results / f"{page}.html")


def test_the_entry_page_leads_with_the_results(built, phone):
    phone.set_viewport_size({"width": 1366, "height": 768})
    phone.goto((built.results / "index.html").as_uri())
    assert phone.evaluate("document.documentElement.scrollHeight") < 5 * 768

    on_first_screen = [phone.locator(".hero img")]
    for text in ("35 of the 71 printed numbers", "5.9697", "5.7475", "0.939145", "not reproduced"):
        on_first_screen.append(phone.get_by_text(text).first)
    for element in on_first_screen:
        box = element.bounding_box()
        assert box["y"] + box["height"] < 768

    assert phone.locator("a[href='https://doi.org/10.1016/j.bulm.2003.08.004']").count() == 1
    phone.get_by_role("link", name="Table 1", exact=True).click()
    assert "5.335" in phone.locator(":target table").inner_text()


@pytest.mark.parametrize(
    "anchor", ["ledger", "mismatches", "gallery", "scenarios", "build", "kaur2014/number/fig02_R0"]
)
def test_a_link_to_an_anchor_of_the_entry_page_arrives(built, phone, anchor):
    phone.goto((built.results / "index.html").as_uri() + f"#{anchor}")
    phone.wait_for_selector(f"[id='{anchor}']:target")
    assert 0 <= phone.locator(":target").bounding_box()["y"] < 700


def test_table_1_shows_all_our_values_on_a_phone(built, phone):
    phone.goto((built.results / "gallery.html").as_uri())
    table = phone.locator("#hsieh2006-table1 .scroll")
    assert table.evaluate("(table) => table.scrollWidth <= table.clientWidth")


def test_the_maths_is_typeset(built, phone):
    phone.goto((built.results / "notebooks" / "hsieh2004.html").as_uri())
    assert phone.locator("math[display=block]").count() == 10
    assert phone.locator("math .overbar").count() > 20


def test_the_ledger_filters_by_paper_and_verdict(built, phone):
    phone.goto((built.results / "ledger.html").as_uri())
    shown = phone.locator("#claims tbody tr:visible")
    phone.select_option("select[name=kind]", "number")
    assert shown.count() == 71
    phone.select_option("select[name=paper]", "hsieh2004")
    phone.select_option("select[name=verdict]", "not_reproduced")
    assert shown.count() == 6
    for text in ("5.9697", "5.7475", "✗", "not reproduced"):
        assert text in shown.first.inner_text()

    phone.goto((built.results / "index.html").as_uri())
    phone.get_by_role("link", name="2 approximate").first.click()
    phone.wait_for_selector("#filters")
    assert shown.count() == 2


def test_the_gallery_says_that_fig_2_has_no_data(built, phone):
    phone.goto((built.results / "gallery.html").as_uri())
    assert "Fig 2." in phone.locator("figure", has_text="This figure has no data").inner_text()


def test_every_row_that_is_not_reproduced_gives_both_values_its_cause_and_what_it_means(built, phone):
    phone.goto((built.results / "ledger.html").as_uri())
    rows = phone.locator("#claims tbody tr:not([data-verdict=reproduced], [data-verdict=no_data])")
    cells = rows.evaluate_all(CELLS)
    assert len(cells) > 50
    for note, printed, ours, _ in cells:
        assert "–" not in (printed, ours)
        assert re.search("Consistent with|Tried|Refuted by|same mismatch|falls further", note), note
        assert "the paper's conclusion." in note


def test_a_notebook_links_a_mismatch_to_its_cause_and_has_contents(built, phone):
    phone.goto((built.results / "notebooks/kaur2014.html").as_uri())
    assert "From the equations to R0" in phone.get_by_label("Contents").inner_text()
    phone.get_by_role("link", name="no: see why").first.click()
    assert "Λ1 = 50 and Λ2 = 100" in phone.locator("tr:target details[open]").inner_text()


def test_the_theorems_say_where_a_papers_own_example_breaks_its_assumptions(built):
    page = built.result_text("notebooks/theorems.html")
    assert "&gt; beta_m22</code> <strong>Broken by these runs of the paper: Fig 5 and Fig 10." in page
