"""Build one page alone and photograph it: ``python -m tools.preview book/PAGE.ipynb``."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from tools.browser import chromium, open_typeset
from tools.pages import ROOT

SHOT_HEIGHT = 1700


def one_page_book(page: str, folder: Path) -> None:
    """Give ``folder`` all that a book of ``book/<page>`` needs, except that page."""
    for part in ("book/_static", "tools"):
        shutil.copytree(ROOT / part, folder / part)
    for part in ("_config.yml", "book/references.bib"):
        shutil.copy(ROOT / part, folder / part)
    (folder / "_toc.yml").write_text(f"format: jb-book\nroot: book/{page}\n")


def build(source: Path, folder: Path) -> Path:
    """Build a book of this one page. Links to other pages will warn, and that is harmless."""
    shutil.rmtree(folder, ignore_errors=True)
    one_page_book(source.stem, folder)
    shutil.copy(ROOT / "book" / source.name, folder / "book")
    command = [str(Path(sys.executable).with_name("jupyter-book")), "build", "-q", str(folder)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder / "_build" / "html" / "book" / f"{source.stem}.html"


def photograph(html: Path, folder: Path, *, phone: bool, unfold: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with chromium() as browser:
        width = 390 if phone else 1400
        page = browser.new_page(
            viewport={"width": width, "height": 900},
            color_scheme="dark" if phone else "light",
        )
        open_typeset(page, html.resolve().as_uri())
        if unfold:
            page.evaluate(
                "document.querySelectorAll('article details').forEach(d => d.open = true)"
            )
        # A tall window, because the theme drops its sidebar during a full-page screenshot.
        page.set_viewport_size(
            {"width": width, "height": page.evaluate("document.body.scrollHeight")}
        )
        box = page.locator("article.bd-article").bounding_box()
        assert box is not None
        for number, top in enumerate(range(0, int(box["y"] + box["height"]), SHOT_HEIGHT), 1):
            path = folder / f"{'phone' if phone else 'page'}-{number:02}.png"
            page.screenshot(
                path=path,
                clip={"x": box["x"], "y": top, "width": box["width"], "height": SHOT_HEIGHT},
            )
            print(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="a page under book/, or one already built")
    parser.add_argument(
        "--phone", action="store_true", help="also at phone width, in the dark theme"
    )
    parser.add_argument("--unfold", action="store_true", help="open solutions and hidden code")
    options = parser.parse_args()
    out = ROOT / "_build" / "preview" / options.page.stem
    built = options.page if options.page.suffix == ".html" else build(options.page, out)
    for on_phone in {False, options.phone}:
        photograph(built, out, phone=on_phone, unfold=options.unfold)
