"""Keep a solution's output folded in Jupyter, which unfolds the output of any cell that it runs."""

from html import escape
from typing import Any

from invbook.display import canvas


def fold_output() -> None:
    """Put whatever the rest of this cell prints or shows under a closed "Output" fold."""
    from IPython import get_ipython
    from IPython.display import display
    from IPython.utils.capture import capture_output

    shell = get_ipython()
    if shell is None or canvas.building_site():  # The site has one fold for a whole solution.
        return
    capture = capture_output(stderr=False)
    captured = capture.__enter__()

    def show_folded(_: object) -> None:
        shell.events.unregister("post_run_cell", show_folded)
        capture.__exit__(None, None, None)
        bundles = [{"text/plain": captured.stdout.rstrip()}] if captured.stdout else []
        bundles += [output.data for output in captured.outputs]
        if bundles:
            html = f"<details><summary>Output</summary>{''.join(map(_html, bundles))}</details>"
            text = "\n".join(bundle["text/plain"] for bundle in bundles)
            display({"text/html": html, "text/plain": text}, raw=True)

    shell.events.register("post_run_cell", show_folded)


def _html(bundle: dict[str, Any]) -> str:
    if "image/png" in bundle:
        return canvas.image_html(bundle["image/png"], bundle["text/plain"])
    return bundle.get("text/html") or f"<pre>{escape(bundle['text/plain'])}</pre>"
