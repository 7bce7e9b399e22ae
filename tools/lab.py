"""Run a notebook in a real JupyterLab, for the tests and the benchmarks."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page


@contextmanager
def jupyterlab(folder: Path) -> Iterator[str]:
    """Serve ``folder`` on this machine alone. Yield a URL with ``{}`` for a notebook's name."""
    token, private = secrets.token_hex(), folder / ".jupyter"
    settings = private / "lab" / "user-settings" / "@jupyterlab"
    for plugin, values in {
        "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    }.items():
        file = settings / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
            *("--ip=127.0.0.1", "--expose-app-in-browser", f"--IdentityProvider.token={token}"),
            "--LabApp.extension_manager=readonly",
        ],
        cwd=folder,
        env=os.environ | dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"], str(private)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        deadline = time.monotonic() + 120
        # The server writes this file after its JSON, once it is listening.
        while not list(private.glob("jpserver-*-open.html")):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("JupyterLab did not start")
            time.sleep(0.2)
        url = json.loads(next(private.glob("jpserver-*.json")).read_text())["url"]
        yield f"{url}lab/tree/{{}}?reset&token={token}"
    finally:
        server.terminate()
        server.wait()


def open_notebook(page: Page, url: str, notebook: Path, folder: Path) -> None:
    """Open a copy of a notebook and wait for its kernel."""
    shutil.copy(notebook, folder)
    page.set_default_timeout(180_000)
    page.goto(url.format(notebook.name))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )


def run_all(page: Page) -> None:
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
