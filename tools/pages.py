"""Where the book's pages are, in reading order."""

from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
SITE = ROOT / "_build" / "html"
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


def page_names() -> list[str]:
    """Each page's name without its folder or extension, as the table of contents lists them."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    listed = [chapter["file"] for part in contents["parts"] for chapter in part["chapters"]]
    return [Path(file).name for file in (contents["root"], *listed)]


def built(name: str) -> Path:
    """The web page that a page becomes."""
    return SITE / "book" / f"{name}.html"
