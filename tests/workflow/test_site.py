"""The site as a browser sees it, opened from disk."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

PROSE = """() => {
    const copy = document.body.cloneNode(true);
    copy.querySelectorAll("pre, code, script").forEach((element) => element.remove());
    return copy.textContent;
}"""


def test_every_page_is_whole_offline_and_fits_a_phone(built, phone):
    requests, errors, links, anchors = [], [], {}, {}
    phone.on("request", lambda request: requests.append(request.url))
    phone.on("pageerror", lambda error: errors.append(error))
    pages = sorted(built.results.rglob("*.html"))
    assert len(pages) == 13
    for path in pages:
        phone.goto(path.as_uri())
        phone.evaluate("Promise.all([...document.images].map((i) => { i.loading = 'eager'; return i.decode(); }))")
        assert phone.evaluate(
            "[...document.images].every((image) => image.alt.length > 20 || image.closest('.strip'))"
        ), path
        assert phone.evaluate("document.documentElement.scrollWidth") <= 375, path
        assert not re.findall(r"\$|\\[a-zA-Z(\[]+|[_^]\{|&#\d+;|\*\*", phone.evaluate(PROSE)), path
        anchors[path] = phone.evaluate("[...document.querySelectorAll('[id]')].map((element) => element.id)")
        assert len(set(anchors[path])) == len(anchors[path]), path
        urls = [urlsplit(url) for url in phone.evaluate("[...document.links].map((link) => link.href)")]
        assert {url.netloc for url in urls} <= {"", "doi.org"}
        urls = [url for url in urls if url.scheme == "file"]
        links[path] = {(Path(unquote(url.path)), unquote(url.fragment) * ("=" not in url.fragment)) for url in urls}
        assert (built.results / "index.html", "") in links[path]

    assert errors == []
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
    for target, fragment in set().union(*links.values()):
        assert target.is_file()
        assert not fragment or fragment in anchors[target], (target, fragment)
    from_index, from_gallery = (
        {target for target, _ in links[built.results / name]} for name in ("index.html", "gallery.html")
    )
    assert set(pages) <= from_index
    assert {*built.results.glob("*/figures/*"), *built.results.glob("*/tables/*")} <= from_gallery


@pytest.mark.parametrize("page", ["index", "gallery", "mismatches", "ledger", "explorer", "notebooks/kaur2014"])
def test_a_page_is_accessible(built, assert_accessible, page):
    assert_accessible(built.results / f"{page}.html")


def test_the_entry_page_leads_with_the_results(built, phone):
    phone.set_viewport_size({"width": 1366, "height": 768})
    phone.goto((built.results / "index.html").as_uri())
    assert phone.evaluate("document.documentElement.scrollHeight") < 5 * 768
    texts = ("35 of the 71 printed numbers", "5.9697", "5.7475", "0.939145", "not reproduced")
    for element in (*(phone.get_by_text(text).first for text in texts), phone.locator(".hero img")):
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
    assert phone.locator("#hsieh2006-table1 .scroll").evaluate("(table) => table.scrollWidth <= table.clientWidth")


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
    assert all(text in shown.first.inner_text() for text in ("5.9697", "5.7475", "✗", "not reproduced"))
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
    cells = rows.evaluate_all("(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()))")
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
    page = (built.results / "notebooks/theorems.html").read_text("utf-8")
    assert "&gt; beta_m22</code> <strong>Broken by these runs of the paper: Fig 5 and Fig 10." in page
