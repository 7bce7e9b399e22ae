"""Inventory models with shortages: the package behind the textbook.

Importing it and solving a model load only NumPy and SciPy. The submodules ``papers`` (what five
papers print, audited) and ``display`` (figures and explorers) load when first used.
"""

from importlib import import_module
from types import ModuleType

from invbook.models.continuous_review import ContinuousReview
from invbook.models.custom_cycle import CustomCycle
from invbook.models.deteriorating_stock import DeterioratingStock
from invbook.models.partial_backorders import PartialBackorders
from invbook.models.planned_backorders import PlannedBackorders
from invbook.models.results import Cost, CycleResult, NoOptimumError, ReviewResult
from invbook.sensitivity_table import sensitivity
from invbook.simulation import Simulation, simulate

__all__ = [
    "ContinuousReview",
    "Cost",
    "CustomCycle",
    "CycleResult",
    "DeterioratingStock",
    "NoOptimumError",
    "PartialBackorders",
    "PlannedBackorders",
    "ReviewResult",
    "Simulation",
    "sensitivity",
    "simulate",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("papers", "display"):
        return import_module(f"invbook.{name}")
    raise AttributeError(f"module 'invbook' has no attribute {name!r}")
