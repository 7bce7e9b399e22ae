"""Print the built website as one book: ``make pdf``."""

import sys
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from playwright.sync_api import Page
from pypdf import PdfReader

from tools.browser import NoBrowserError, chromium, open_typeset
from tools.pages import ROOT, built, page_names

TITLE = "Inventory models with shortages"
SUBTITLE = "Five papers, derived, explored and recomputed"
# Folded plotting code and things to click have no use on paper.
SCREEN_ONLY = "details.hide, .headerlink, .toctree-wrapper, script, a[download], .invbook-note"


def _soup(name: str) -> Any:
    return BeautifulSoup(built(name).read_text(encoding="utf-8"), "html.parser")


def _article(name: str) -> Any:
    """One page's text, with ids and links that work among all the other pages'."""
    article = _soup(name).select_one("article.bd-article")
    for note in article.select(".invbook-note"):
        note.attrs.pop("class")
        note.string = "In Jupyter, this cell opens a form for typing any value of any parameter."
    for element in article.select(SCREEN_ONLY):
        element.decompose()
    for solution in article.select("details"):
        solution["open"] = ""
    for element in article.select("[id]:not(svg *)"):
        element["id"] = f"{name}--{element['id']}"
    article["id"] = f"{name}--"
    for link in article.select("a[href]:not([href^=http])"):
        page, _, anchor = link["href"].partition("#")
        link["href"] = f"#{Path(page).stem or name}--{anchor}"
    return article


def _contents(articles: list[Any], pages: Mapping[str, int]) -> str:
    def entry(heading: Any) -> str:
        anchor = heading.parent["id"]
        return (
            f'<a class="to-{heading.name}" href="#{anchor}"><span>{escape(heading.text)}</span>'
            f"<span>{pages.get(anchor, 0)}</span></a>"
        )

    groups = (f"<div>{''.join(map(entry, each.select('h1, h2')))}</div>" for each in articles)
    return f'<div class="contents"><h1>Contents</h1><nav>{"".join(groups)}</nav></div>'


def _document(articles: list[Any], pages: Mapping[str, int]) -> str:
    head = _soup("notation").head
    assets = head.select(
        "link[rel=stylesheet], script:-soup-contains('window.MathJax'), script[src*=mathjax]"
    )
    return (
        '<!DOCTYPE html><html lang="en" data-theme="light"><meta charset="utf-8">'
        f"<title>{TITLE}</title>{''.join(map(str, assets))}"
        f"<style>{Path(__file__).with_name('print.css').read_text(encoding='utf-8')}</style>"
        f'<body><div class="cover"><h1>{TITLE}</h1><p>{SUBTITLE}</p></div>'
        f"{_contents(articles, pages)}"
        f'<div class="bd-content">{"".join(map(str, articles))}</div></body></html>'
    )


def write_pdf(page: Page, target: Path) -> None:
    """Print twice: the first run finds the page numbers for the table of contents."""
    articles = [_article(name) for name in page_names()]
    scratch = built("_print")  # beside the real pages, so that their assets are found
    pages: dict[str, int] = {}
    try:
        for _ in range(2):
            scratch.write_text(_document(articles, pages), encoding="utf-8")
            open_typeset(page, scratch.as_uri())
            page.pdf(
                path=target,
                prefer_css_page_size=True,
                print_background=True,
                outline=True,
                tagged=True,
            )
            reader = PdfReader(target)
            pages = {
                name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
                for name, place in reader.named_destinations.items()
            }
    finally:
        scratch.unlink(missing_ok=True)


if __name__ == "__main__":
    try:
        with chromium() as browser:
            write_pdf(browser.new_page(), ROOT / "_build" / "invbook.pdf")
    except NoBrowserError as error:
        sys.exit(str(error))
    print("Open _build/invbook.pdf.")
