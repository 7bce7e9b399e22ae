"""The built website, in a real browser."""

import io
from functools import cache
from urllib.parse import unquote, urlparse

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from invbook.display import Choice
from tests.examples import SOAP
from tools.browser import open_typeset
from tools.explorers import run_notebook
from tools.pages import CHAPTERS, NOTEBOOKS, SITE, built, page_names
from tools.pdf import write_pdf

pytestmark = pytest.mark.usefixtures("site")
each_page = pytest.mark.parametrize("name", page_names())


def watch(page, home):
    """Collect errors, and requests that fail or leave ``home``. The latter are never sent."""
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith((home, "data:")), refuse)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    return faults


@each_page
@pytest.mark.parametrize("served", [True, False], ids=["subfolder", "file"])
def test_a_page_loads_cleanly(page, site, name, served):
    home = site if served else f"{SITE.as_uri()}/"
    faults = watch(page, home)
    open_typeset(page, f"{home}book/{name}.html")
    assert faults == []
    assert page.locator("mjx-merror, [data-mjx-error], mjx-mtext[style*=red]").count() == 0
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert page.locator("article p:has-text('$')").count() == 0
    assert page.locator(".search-button-field:visible").count() == 1


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@each_page
def test_no_link_is_broken(name):
    for link in parsed(built(name)).select("a[href]"):
        address = urlparse(link["href"])
        if not address.scheme:
            target = (SITE / "book" / unquote(address.path or built(name).name)).resolve()
            assert target.is_file(), link
            assert not address.fragment or parsed(target).find(id=address.fragment), link
    assert not parsed(built(name)).select(".dropdown-launch-buttons, .btn-source-repository-button")


@each_page
def test_a_page_fits_a_phone_in_the_dark(page, name):
    page.set_viewport_size({"width": 375, "height": 700})
    page.emulate_media(color_scheme="dark")
    open_typeset(page, built(name).as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    labels = page.evaluate(
        """[...document.querySelectorAll('.invbook-panels text')]
            .filter((text) => text.checkVisibility() && text.getBBox().width)
            .map((text) => [text.textContent, getComputedStyle(text)])
            .map(([words, style]) => [words, style.fill.match(/\\d+/g).map(Number)])"""
    )
    assert [words for words, rgb in labels if max(rgb) < 150] == []


def move(field, control, stop):
    if isinstance(control, Choice):
        field.select_option(index=stop)
    else:
        field.press("End" if stop else "Home")


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_control_moves_its_figure_and_reads_out_the_packages_answer(page, notebook):
    open_typeset(page, built(notebook.stem).as_uri())
    page.evaluate("document.querySelectorAll('details:not(.hide)').forEach((d) => d.open = true)")
    figures, explorers = page.locator(".invbook-explorer").all(), run_notebook(notebook)[1]
    for figure, explorer in zip(figures, explorers, strict=True):
        panels, readouts = figure.locator(".invbook-panels"), figure.locator(".invbook-readouts")
        at_start = readouts.text_content()
        for i, control in enumerate(explorer.controls):
            pictures = []
            for stop in (0, len(control.values) - 1):
                move(figure.locator("input, select").nth(i), control, stop)
                frame = explorer.frame([*explorer.start[:i], stop, *explorer.start[i + 1 :]])
                assert readouts.locator("b").all_text_contents() == list(frame.readouts.values())
                assert frame.message in readouts.text_content()
                assert figure.locator(".invbook-value").nth(i).text_content() == control.texts[stop]
                pictures.append(panels.screenshot())
            assert pictures[0] != pictures[1], (explorer.caption, control.name)
            figure.get_by_role("button", name="Reset").click()
            expect(readouts).to_have_text(at_start)
        assert panels.locator("> svg").count() == len(explorer.panels)


def test_an_arrow_key_moves_a_slider_and_does_not_turn_the_page(page):
    open_typeset(page, built("01-planned-backorders").as_uri())
    explorer = page.locator(".invbook-explorer").first
    explorer.get_by_label("Backorder cost").press("ArrowRight")
    expect(explorer).to_contain_text(f"{SOAP.replace(backorder_cost=7).solve().cost.total:,.2f}")
    explorer.get_by_label("Backorder cost").press("Home")
    expect(explorer).to_contain_text("There is no optimum: with backorder_cost 0")


def test_without_scripts_an_explorer_is_a_figure_with_its_values(browser):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(built("01-planned-backorders").as_uri())
        explorer = page.locator(".invbook-explorer").first
        assert "5 pounds per unit per year" in explorer.inner_text()
        assert "1,708.48" in explorer.inner_text()
        assert explorer.locator("svg").first.is_visible()
        assert explorer.locator("input").first.is_disabled()


@pytest.mark.parametrize("served", [True, False], ids=["subfolder", "file"])
def test_search_finds_a_chapter(page, site, served):
    home = site if served else f"{SITE.as_uri()}/"
    faults = watch(page, home)
    page.goto(f"{home}search.html?q=golden")
    expect(page.locator("#search-results a", has_text="Partial backorders").first).to_be_visible()
    page.wait_for_load_state("networkidle")
    assert faults == []


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapters_download_is_the_notebook_that_the_tests_run(chapter):
    link = parsed(built(chapter.stem)).select_one("a.btn-download-source-button")
    assert nbformat.read(SITE / "book" / link["href"], 4) == nbformat.read(chapter, 4)


def test_the_errata_download_as_csv(page):
    page.goto(built("errata").as_uri())
    with page.expect_download() as download:
        page.locator("article a[download]").first.click()
    assert len(pd.read_csv(download.value.path())) == 292


def test_the_pdf_has_contents_that_point_to_its_chapters(page, tmp_path):
    write_pdf(page, tmp_path / "book.pdf")
    pages = PdfReader(io.BytesIO((tmp_path / "book.pdf").read_bytes())).pages
    contents = pages[1].extract_text().splitlines()
    for chapter in CHAPTERS:
        title = parsed(built(chapter.stem)).select_one("article h1").text.rstrip("#")
        line = next(i for i, text in enumerate(contents) if text.startswith(title[:7]))
        number = next(text.split()[-1] for text in contents[line:] if text[-1].isdigit())
        text = pages[int(number) - 1].extract_text()
        assert title[:7] in text
        assert number in text.split()

    assert [each.page_number for each in pages if "\\(" in each.extract_text()] == []

    # Nothing may reach past the printed width of an A4 page.
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round((210 - 36) / 25.4 * 96), "height": 900})
    too_wide = page.evaluate(
        """[...document.querySelectorAll('table, mjx-math, pre, .invbook-panels svg')]
            .filter((each) => each.getBoundingClientRect().left + each.scrollWidth > innerWidth + 2)
            .map((each) => each.textContent.slice(0, 60))"""
    )
    assert too_wide == []
