"""An explorer's controls, and the symbol and unit of each of the models' arguments."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf, isclose
from typing import Any

from invbook.models.results import readable

_PER_UNIT_TIME = "{money} per unit per {time}"
_QUANTITIES = {
    "demand": ("D", "units per {time}"),
    "demand_growth": ("b", "units per {time}²"),
    "production_rate": ("P", "units per {time}"),
    "order_cost": ("A", "{money} per order"),
    "unit_cost": ("c", "{money} per unit"),
    "holding_cost": ("h", _PER_UNIT_TIME),
    "backorder_cost": ("π", _PER_UNIT_TIME),
    "lost_sale_cost": ("p", _PER_UNIT_TIME),
    "backorder_penalty": ("k_b", "{money} per unit"),
    "lost_sale_penalty": ("kₗ", "{money} per unit"),
    "impatience": ("δ", "per {time}"),
    "deterioration_rate": ("θ", "per {time}"),
    "backorder_fraction": ("γ", "of shortages"),
    "order_cost_exponent": ("β", "(no unit)"),
    "holding_budget": ("K", "{money} per {time}"),
    "lead_time_mean": ("μ", "units"),
    "lead_time_deviation": ("σ", "units"),
    "stock_time": ("t₁", "{time}s"),
    "shortage_time": ("t₂", "{time}s"),
    "cycle_time": ("T", "{time}s"),
    "longest_shortage": ("", "{time}s"),
    "longest_cycle": ("", "{time}s"),
    "order_quantity": ("Q", "units"),
    "reorder_point": ("r", "units"),
    "safety_stock": ("r − μ", "units"),
}
# These describe the demand in a lead time, and their names alone would suggest its length.
_WORDS = {"lead_time_mean": "Lead-time demand", "lead_time_deviation": "Demand deviation"}


@dataclass(frozen=True)
class Units:
    """What a chapter counts in: ``time`` in the singular, and ``money`` as it follows a number."""

    time: str = "period"
    money: str = "dollars"

    def of(self, name: str) -> str:
        """The unit of an argument or a decision."""
        return _QUANTITIES[name][1].format(time=self.time, money=self.money)

    @property
    def cost(self) -> str:
        """The unit of a policy's cost."""
        return f"{self.money} per {self.time}"


def title(name: str) -> str:
    """An argument's name in words, with its symbol."""
    words = _WORDS.get(name, name.replace("_", " ").capitalize())
    return f"{words} {_QUANTITIES[name][0]}".strip()


class Slider:
    """A slider that stops at each of ``values``.

    Args:
        name: The keyword that the explorer's function receives.
        values: The stops. ``start`` is added if it is not among them.
        start: Where it starts, and where Reset puts it.
        label: The quantity's name and symbol.
        unit: Shown after the value.
    """

    def __init__(self, name: str, values: Iterable[float], start: float, label: str, unit: str):
        # Rounding removes the dust that linspace leaves, as in 0.30000000000000004.
        stops = {float(f"{value:.12g}") for value in values}
        self.values: list[Any] = sorted({x for x in stops if not isclose(x, start)} | {start})
        self.name, self.label, self.start = name, label, self.values.index(start)
        self.texts = [f"{'∞' if x == inf else readable(x, 4)} {unit}" for x in self.values]


class Choice:
    """A drop-down list that starts at its first option.

    Args:
        name: The keyword that the explorer's function receives.
        options: The text shown for each option, and the value passed for it.
        label: What is being chosen.
    """

    def __init__(self, name: str, options: Mapping[str, Any], label: str):
        self.name, self.label, self.start = name, label, 0
        self.texts, self.values = list(options), list(options.values())


def sliders(start: Any, units: Units, **stops: Iterable[float]) -> list[Slider]:
    """A labelled slider for each named argument, starting from a model's value or a dict's."""
    values = start if isinstance(start, Mapping) else start.arguments
    return [
        Slider(name, each, values[name], title(name), units.of(name))
        for name, each in stops.items()
    ]
