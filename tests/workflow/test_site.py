"""The site as a browser sees it, opened from disk."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from hivrepro.present.words.verdicts import LABELS

# Scripts that are evaluated in a page.
PROSE = """() => {
    const copy = document.body.cloneNode(true);
    copy.querySelectorAll("pre, code, script").forEach((element) => element.remove());
    return copy.textContent;
}"""
BLOCKS_OF_PROSE = """() => [...document.querySelectorAll("p, li, td details")]
    .filter((block) => !block.querySelector("p, li") && !block.closest(".card"))
    .map((block) => block.textContent)
    .filter((text) => !/^(Fig \\d+\\.|Table \\d+\\.|[ᵃᵇᶜᵈᵉᶠ] )/.test(text.trim()))"""
"""Without captions and the notes of tables, each of which must stand alone."""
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
SCROLLING_WITHOUT_A_SIGN = """() => [...document.querySelectorAll("main *")]
    .filter((box) => getComputedStyle(box).overflow !== "visible" && !box.matches(".unseen, select, .plot, .plot *"))
    .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 8)
    .filter((box) => !getComputedStyle(box).backgroundImage.includes("gradient"))
    .map((box) => box.outerHTML.slice(0, 80))"""

UNRENDERED_MARKUP = re.compile(r"\$|\\[a-zA-Z(\[]+|[_^]\{|&#\d+;|\*\*")
"""TeX, an entity or Markdown's bold."""


@pytest.fixture(scope="module")
def pages(built):
    found = sorted(built.results.rglob("*.html"))
    assert len(found) == 15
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
    assert phone.evaluate("document.documentElement.scrollHeight") < 6 * 768

    on_first_screen = [phone.locator(".hero img")]
    for text in ("does not end it", "Hsieh & Wang 2006", "57 within 1%", "5.9697", "5.7475", "0.939145"):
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
    assert phone.locator("math[display=block]").count() == 9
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


def test_every_row_that_is_not_reproduced_gives_both_values_and_leads_to_what_it_means(built, phone):
    phone.goto((built.results / "ledger.html").as_uri())
    rows = phone.locator("#claims tbody tr:not([data-verdict=reproduced], [data-verdict=no_data])")
    cells = rows.evaluate_all(CELLS)

    assert len(cells) > 50
    assert rows.locator("a[href^='mismatches.html#']").count() == len(cells)
    for note, _gap, printed, ours, _verdict in cells:
        assert "–" not in (printed, ours)
        assert re.search("|".join(LABELS.values()), note), note


def test_a_notebook_links_a_mismatch_to_its_cause_and_has_contents(built, phone):
    phone.goto((built.results / "notebooks/kaur2014.html").as_uri())
    assert "From the equations to R0" in phone.get_by_label("Contents").inner_text()
    assert phone.get_by_text("solve_ivp").first.is_visible()
    phone.get_by_role("link", name="+114%").first.click()
    assert "Λ1 = 50 and Λ2 = 100" in phone.locator("tr:target").inner_text()


def test_the_calculation_of_a_finding_is_a_few_cells_of_its_notebook(built, phone):
    phone.goto((built.results / "mismatches.html").as_uri())
    phone.locator("#hsieh2006-case_three").get_by_role("link", name="The calculation").click()
    assert "5.335" in phone.locator(":target ~ pre").first.inner_text()


@pytest.mark.parametrize("page", ["index", "mismatches"])
def test_findings_stand_by_consequence_and_then_by_size(built, page):
    html = built.result_text(f"{page}.html")
    in_order = ["fig11_persists", "case_three", "every_route", "zero_set", "recruitment", "exchanged_betas", "fig10_R0"]
    places = [html.index(f'-{name}"') for name in in_order]
    assert places == sorted(places)


def test_no_sentence_is_repeated_on_a_page(pages, phone):
    for path in pages:
        phone.goto(path.as_uri())
        sentences = []
        for block in phone.evaluate(BLOCKS_OF_PROSE):
            sentences += re.split(r"(?<=\.) (?=[A-Z])", " ".join(block.split()))
        counts = Counter(sentence for sentence in sentences if sentence.endswith(".") and sentence.count(" ") > 2)
        assert [sentence for sentence, count in counts.items() if count > 1] == [], path


def test_the_gallery_has_contents_opens_on_a_run_and_counts_claims_in_words_apart(built, phone):
    phone.goto((built.results / "gallery.html").as_uri())
    assert phone.get_by_label("Contents").get_by_role("link").count() > 35
    first = phone.locator("figure").first
    assert first.get_attribute("id") == "hsieh2004-fig05"
    assert "Printed numbers: none\nClaims in words: ✓ 2 reproduced" in first.inner_text()


def test_the_theorems_say_where_a_papers_own_example_breaks_its_assumptions(built):
    page = built.result_text("notebooks/theorems.html")
    assert "1e-12" not in page
    assert "&gt; beta_m22</code> <strong>Broken by these runs of the paper: Fig 5 and Fig 10." in page


def test_the_ledgers_filters_and_unfolding_survive_back_and_reload(built, phone):
    phone.goto((built.results / "ledger.html").as_uri())
    shown = phone.locator("#claims tbody tr:visible")
    everything = shown.count()
    phone.select_option("select[name=paper]", "kaur2014")
    phone.select_option("select[name=verdict]", "explained")
    filtered = shown.count()
    assert 0 < filtered < everything

    shown.locator("a[href^='mismatches.html']").first.click()
    phone.wait_for_url("**/mismatches.html*")
    for step in (phone.go_back, phone.reload):
        step()
        assert (phone.input_value("select[name=verdict]"), shown.count()) == ("explained", filtered)
    phone.go_back()
    phone.go_back()
    assert (phone.input_value("select[name=paper]"), shown.count()) == ("", everything)

    phone.goto((built.results / "notebooks/kaur2014.html").as_uri())
    folded = phone.locator("details.cell:not([open])")
    phone.get_by_label("Unfold everything").check()
    phone.reload()
    assert phone.is_checked("#show-code")
    assert folded.count() == 0
    phone.go_back()
    assert not phone.is_checked("#show-code")
    assert folded.count() > 0


def test_each_count_opens_as_many_rows(built, phone):
    counts = {}
    for page in ("index", "gallery", "mismatches"):
        phone.goto((built.results / f"{page}.html").as_uri())
        counts |= phone.evaluate(
            "Object.fromEntries([...document.querySelectorAll('a.tally')].map((a) => [a.href, a.textContent]))"
        )
    assert len(counts) > 80
    for address, text in counts.items():
        phone.goto(address)
        assert phone.locator("#claims tbody tr:not([hidden])").count() == int(re.search(r"\d+", text)[0]), address


def test_the_search_for_a_cause_lands_on_its_own_number(built, phone):
    phone.goto((built.results / "mismatches.html").as_uri())
    phone.locator("#hsieh2006-exchanged_betas").get_by_role("link", name="The search for a cause").click()
    phone.wait_for_selector(":target", state="attached")
    assert "/number/" in phone.evaluate("document.querySelector(':target').id")
    assert "exchanged" in phone.locator(":target ~ :is(h3, p)").first.inner_text()


@pytest.mark.parametrize(
    ("address", "sentence"),
    [
        ("ledger.html?paper=nope", "This ledger has no “nope”"),
        ("ledger.html?paper=kaur2014&verdict=approximate", "No claim matches all these filters"),
        ("ledger.html?paper=kaur2014#hsieh2004/number/fig10_R0", "5.9697"),
        ("ledger.html#%E0%A4%A", "claims"),
        ("index.html#%E0%A4%A", "Where we differ"),
    ],
)
def test_an_odd_address_gets_a_sentence_and_no_exception(built, phone, address, sentence):
    errors = []
    phone.on("pageerror", lambda error: errors.append(error))
    phone.goto(f"{built.results.as_uri()}/{address}")
    assert sentence in phone.inner_text("main")
    assert errors == []


def test_on_a_phone_no_table_of_findings_scrolls_and_what_does_scroll_shows_it(pages, phone):
    for path in pages:
        phone.goto(path.as_uri())
        phone.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        assert phone.evaluate(SCROLLING_WITHOUT_A_SIGN) == [], path
        assert phone.evaluate("document.documentElement.scrollWidth") <= 375, path
        if path.name in ("index.html", "mismatches.html", "ledger.html") and path.parent.name == "results":
            assert phone.locator(".scroll table").count() == 0


def test_downloads_have_names_of_their_own(built, phone):
    for page in ("index", "gallery"):
        phone.goto((built.results / f"{page}.html").as_uri())
        links = phone.evaluate("[...document.links].map((link) => [link.pathname, link.download])")
        names = {path: name for path, name in links if path.endswith((".md", ".txt", ".tex", ".ode", "fig05.csv"))}
        assert all(names.values())
        assert len(set(names.values())) == len(names) > 0
