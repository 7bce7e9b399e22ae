"""Figures, tables and explorers that read the same in Jupyter, on the website and in print."""

from invbook.display.controls import Choice, Slider, Units, sliders
from invbook.display.cycle_marks import sketch_stock, stock_panel
from invbook.display.explorer import Explorer
from invbook.display.figures import draw_cycle, figure, label
from invbook.display.folding import fold_output
from invbook.display.forms import calculator
from invbook.display.model_explorers import explore_cycle, explore_policy, explore_sensitivity
from invbook.display.sketch import Panel, Sketch
from invbook.display.style import BACKLOG, INK, LOST, MUTED, ORDERING, PAPER, PRINTED, STOCK
from invbook.display.tables import download, printed_beside_recomputed, table, verdicts

__all__ = [
    "BACKLOG",
    "INK",
    "LOST",
    "MUTED",
    "ORDERING",
    "PAPER",
    "PRINTED",
    "STOCK",
    "Choice",
    "Explorer",
    "Panel",
    "Sketch",
    "Slider",
    "Units",
    "calculator",
    "download",
    "draw_cycle",
    "explore_cycle",
    "explore_policy",
    "explore_sensitivity",
    "figure",
    "fold_output",
    "label",
    "printed_beside_recomputed",
    "sketch_stock",
    "sliders",
    "stock_panel",
    "table",
    "verdicts",
]
