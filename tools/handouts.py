"""Zip the chapters, without solutions or outputs, with the package: ``make handouts``."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
from nbformat import NotebookNode

from tools.pages import CHAPTERS, ROOT

NOTEBOOKS = [*CHAPTERS, ROOT / "book" / "errata.ipynb"]
NOTATION = ROOT / "book" / "notation.md"
NOTE = """\
Inventory models with shortages
===============================

You need Python 3.11 or later. Unzip this folder, open a terminal in it, and run:

macOS and Linux

    python3 -m venv .venv
    .venv/bin/python -m pip install "./{wheel}[lab]"
    .venv/bin/jupyter lab

Windows

    py -m venv .venv
    .venv\\Scripts\\python -m pip install ".\\{wheel}[lab]"
    .venv\\Scripts\\jupyter lab

Next time, only the last line is needed. Open 00-first-steps.ipynb and choose Run > Run All Cells:
the figures, tables and sliders appear when a chapter is run.
"""


def build_wheel(folder: Path) -> Path:
    """Build from a copy, so that nothing stale in the checkout gets in."""
    source = folder / "source"
    shutil.copytree(ROOT / "invbook", source / "invbook")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--wheel-dir", str(folder)]
    subprocess.run([sys.executable, "-m", "pip", "wheel", *options, str(source)], check=True)
    return next(folder.glob("invbook-*.whl"))


def for_students(path: Path) -> NotebookNode:
    """The notebook with no outputs, and an empty cell in place of each solution."""
    included = {each.name for each in (*NOTEBOOKS, NOTATION)}

    def unlink_if_absent(link: re.Match[str]) -> str:
        return link[0] if link[2] in included else link[1]

    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        if "solution" in cell.metadata.get("tags", []):
            if cell.cell_type == "markdown":
                cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
            continue
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            page_link = r"\[([^\]]+)\]\(([\w-]+\.(?:md|ipynb))[^)]*\)"
            cell.source = re.sub(page_link, unlink_if_absent, cell.source)
        cells.append(cell)
    notebook.cells = cells
    return notebook


def write_handouts(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as folder, ZipFile(target, "w", ZIP_DEFLATED) as archive:
        wheel = build_wheel(Path(folder))
        for path in (wheel, NOTATION):
            archive.write(path, f"invbook-course/{path.name}")
        archive.writestr("invbook-course/INSTALL.txt", NOTE.format(wheel=wheel.name))
        for path in NOTEBOOKS:
            archive.writestr(f"invbook-course/{path.name}", nbformat.writes(for_students(path)))


if __name__ == "__main__":
    write_handouts(ROOT / "_build" / "invbook-handouts.zip")
    print("Hand out _build/invbook-handouts.zip.")
