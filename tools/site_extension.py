"""The Sphinx extension that turns plain notebooks into the website."""

import json
import os
from typing import Any

from docutils import nodes
from jupyter_client import KernelManager
from sphinx.application import Sphinx
from sphinx.config import Config


def configure(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    published = bool(options.get("repository_url"))
    options["use_repository_button"] = published
    options["launch_buttons"]["binderhub_url"] = "https://mybinder.org" if published else ""
    options["navbar_persistent"] = []  # the theme's second search bar
    options["use_fullscreen_button"] = False


def fold_cells(app: Sphinx, page: str, source: list[str]) -> None:
    """Put a solution's words and its code, which Jupyter folds one by one, under a single fold."""
    if not app.env.doc2path(page).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    cells: list[dict[str, Any]] = []
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags", [])
        if "solution" in tags and cell["cell_type"] == "code":
            cell["metadata"] = {}  # or it would get a fold of its own
            code = "".join(cell["source"]).removeprefix("show.fold_output()").lstrip()
            cells.insert(-1, cell | {"source": code})
        elif "solution" in tags:
            words = "".join(cell["source"]).rstrip().removesuffix("</details>")
            end = {"id": f"{cell['id']}-end", "source": "</details>"}
            cells += [cell | {"source": words}, cell | end]
        else:
            what = "the SymPy check" if "check" in tags else "the code"
            prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
            cell["metadata"]["mystnb"] = prompts
            cells.append(cell)
    source[0] = json.dumps(notebook | {"cells": cells})


def keep_maths_whole(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps an equation of several lines in ``split``, where a ``\\tag`` is an error."""
    for equation in doctree.findall(nodes.math_block):
        if r"\tag" in equation.astext():
            equation["nowrap"] = True
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Jupyter Book always loads Thebe, whose scripts name another host and raise an error."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            file for file in context[kind] if "thebe" not in f"{file.filename}{file.attributes}"
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    # The notebooks' kernels inherit this, and so draw SVG and sweep their explorers.
    os.environ["INVBOOK_SITE"] = "1"
    # Left unencrypted, every kernel prints a warning.
    KernelManager.transport_encryption.default_value = "auto"
    app.connect("config-inited", configure)
    app.connect("source-read", fold_cells)
    app.connect("doctree-read", keep_maths_whole)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
