"""The book away from its checkout: the handouts, the wheel, and a wrong formula."""

import doctest
import os
import shutil
import subprocess
import sys
from zipfile import ZipFile

import nbformat
import pytest

from tests.examples import SOAP_CHAPTER
from tools.handouts import write_handouts
from tools.pages import CHAPTERS, ROOT


def python(*arguments, folder, package):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(package)},
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def handouts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handouts")
    write_handouts(folder / "handouts.zip")
    with ZipFile(folder / "handouts.zip") as archive:
        archive.extractall(folder)
    return folder / "invbook-course"


def test_the_readmes_example_gives_what_it_shows():
    outcome = doctest.testfile(str(ROOT / "README.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_handouts_hold_the_exercises_but_no_solutions_or_outputs(handouts):
    assert next(handouts.glob("*.whl")).name in (handouts / "INSTALL.txt").read_text()
    assert not (handouts / "problem-sheets.ipynb").exists()
    for chapter in CHAPTERS:
        cells = nbformat.read(handouts / chapter.name, 4).cells
        kept = {cell.source for cell in cells}
        for original in nbformat.read(chapter, 4).cells:
            if "solution" in original.metadata.get("tags", []):
                assert original.source not in kept
        assert sum(source.startswith("**Exercise") for source in kept) >= 5
        assert not any(cell.get("outputs") for cell in cells)


def test_a_chapter_alone_in_a_folder_runs_on_the_wheel(handouts, tmp_path):
    package, folder = tmp_path / "installed", tmp_path / "empty"
    wheel = next(handouts.glob("*.whl"))
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", package, wheel],
        check=True,
    )
    folder.mkdir()
    shutil.copy(SOAP_CHAPTER, folder)
    found = python("-c", "import invbook; print(invbook.__file__)", folder=folder, package=package)
    assert found.stdout.startswith(str(package))
    run = python("-m", "pytest", "--nbval", "--nbval-current-env", folder=folder, package=package)
    assert run.returncode == 0, run.stdout


def test_a_wrong_formula_in_the_package_fails_a_notebook(tmp_path):
    shutil.copytree(ROOT / "invbook", tmp_path / "invbook")
    module = tmp_path / "invbook" / "models" / "planned_backorders.py"
    right = module.read_text(encoding="utf-8")
    module.write_text(right.replace("pi * B / 2", "pi * B / 2.001"), encoding="utf-8")
    shutil.copy(SOAP_CHAPTER, tmp_path)
    options = ("--nbval", "--nbval-current-env", "-x", SOAP_CHAPTER.name)
    run = python("-m", "pytest", *options, folder=tmp_path, package=tmp_path)
    assert run.returncode == 1
    assert "AssertionError" in run.stdout
