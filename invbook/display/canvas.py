"""Make Matplotlib figures, and write them out for a notebook or for the website."""

import io
import os
import re
from base64 import b64encode
from html import escape
from typing import Any
from zlib import crc32

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from invbook.display.style import THEMED


def building_site() -> bool:
    """Whether this kernel is making the website, as opposed to serving a reader."""
    return os.environ.get("INVBOOK_SITE") == "1"


def new_axes(panels: int, height: float = 3.1, *, apart: bool = False) -> list[Axes]:
    """Axes side by side in one figure or, so that a phone can stack them, ``apart`` in one each."""
    width = 5.6 if panels == 1 else 3.9
    axes = []
    for columns in [1] * panels if apart else [panels]:
        figure = Figure(figsize=(width * columns, height), dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        axes += list(figure.subplots(1, columns, squeeze=False)[0])
    for ax in axes:
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return axes


def png(figure: Any) -> str:
    """The pixels that are on the figure's canvas now, as a PNG file in base 64."""
    image = Image.frombuffer("RGBA", figure.canvas.get_width_height(), figure.canvas.buffer_rgba())
    file = io.BytesIO()
    image.convert("RGB").save(file, format="png", compress_level=4)
    return b64encode(file.getvalue()).decode()


def image_html(png: str, alt: str) -> str:
    return f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}" style="max-width:100%">'


def svg(figure: Any) -> str:
    """The figure as an SVG element whose colours follow the page's theme."""
    file = io.StringIO()
    figure.savefig(file, format="svg", transparent=True)
    text = file.getvalue()
    text = text[text.index("<svg") :]
    # Matplotlib's style element and group ids would apply to the whole page.
    text = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", text, flags=re.DOTALL)
    text = re.sub(r'<g id="mark-(\d+)"', r'<g data-mark="\1"', text)
    text = re.sub(r'<g id="[^"]*"', "<g", text)
    text = re.sub(r"font-family: [^;\"]*", "font-family: 'DejaVu Sans', Verdana, sans-serif", text)
    # Two figures of one size would otherwise share the ids of their clipping boxes.
    text = re.sub(r'( id="|href="#|url\(#)', rf"\1f{crc32(text.encode()):x}", text)
    for name, color in THEMED.items():
        text = text.replace(f": {color}", f": var(--invbook-{name}, {color})")
    return re.sub(r"\s*\n\s*", " ", text)


def panels_html(axes: list[Axes], alt: str) -> str:
    pictures = "".join(svg(ax.figure) for ax in axes)
    return f'<div class="invbook-panels" role="img" aria-label="{escape(alt)}">{pictures}</div>'


def show(bundle: dict[str, Any], alt: str, caption: str) -> None:
    """Display a picture in a notebook, with its caption below."""
    from IPython.display import display

    display(bundle | {"text/plain": alt}, metadata={"image/png": {"alt": alt}}, raw=True)
    display({"text/html": f"<p><em>{escape(caption)}</em></p>", "text/plain": caption}, raw=True)


def show_on_site(html: str, alt: str) -> None:
    from IPython.display import display

    display({"text/html": html, "text/plain": alt}, raw=True)
