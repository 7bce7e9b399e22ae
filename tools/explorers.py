"""Run a notebook's code in this process, to get at what it defines."""

import io
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat

from invbook.display import Explorer


@cache
def run_notebook(path: Path) -> tuple[dict[str, Any], list[Explorer]]:
    """Return the notebook's variables, and its explorers in order. SymPy checks are run too."""
    variables: dict[str, Any] = {}
    made: list[Explorer] = []
    construct = Explorer.__init__

    def record(explorer: Explorer, *arguments: Any, **keywords: Any) -> None:
        construct(explorer, *arguments, **keywords)
        made.append(explorer)

    with patch.object(Explorer, "__init__", record), redirect_stdout(io.StringIO()):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
    return variables, made
