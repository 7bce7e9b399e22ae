"""Replay a policy from a model's assumptions and add up the bills as they arrive.

Nothing here uses a model's cost formula, and only the decisions are read from the policy. So when
a simulation agrees with ``evaluate``, that is evidence for the formula.
"""

from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from invbook.models.base import require_one_item
from invbook.models.continuous_review import ContinuousReview
from invbook.models.cycle_integrals import Curve
from invbook.models.deteriorating_stock import DeterioratingStock
from invbook.models.inputs import Array
from invbook.models.partial_backorders import PartialBackorders
from invbook.models.planned_backorders import PlannedBackorders
from invbook.models.results import COST_PARTS, Cost, CycleResult, ReviewResult

_CYCLES_A_SHOP, _WARM_UP_CYCLES, _CYCLES_DRAWN = 200, 20, 12


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    """What a replay cost, and the path that the stock took.

    Attributes:
        cost: The cost per unit of time, part by part.
        standard_error: Of ``cost.total``; 0 where nothing is random.
        time: Times through one whole cycle, or through a dozen for ``ContinuousReview``.
        level: The stock at those times. Below zero it is a backlog.
        lost: The sales lost up to those times.
    """

    cost: Cost
    standard_error: float
    time: Array = field(repr=False)
    level: Array = field(repr=False)
    lost: Array = field(repr=False)


def simulate(
    model: Any, policy: Any, *, seed: Any = None, steps: int = 20_000, cycles: int = 400_000
) -> Simulation:
    """Run a policy and measure its cost.

    Args:
        model: Any model, of one item.
        policy: A result of ``solve`` or ``evaluate``.
        seed: Seeds the random lead-time demand of ``ContinuousReview``.
        steps: Time steps in each phase of a cycle model's cycle.
        cycles: Roughly how many orders to follow for ``ContinuousReview``.

    Example:
        >>> soap = PlannedBackorders(demand=9000, order_cost=100, holding_cost=2.4,
        ...                          backorder_cost=5)
        >>> round(simulate(soap, soap.solve()).cost.total, 2)
        1708.48
    """
    require_one_item(model, "simulate")
    for name, count in (("steps", steps), ("cycles", cycles)):
        if not isinstance(count, Integral):
            raise TypeError(f"{name} must be a whole number, but is {count!r}")
        if count < 1:
            raise ValueError(f"{name} must be 1 or more, but is {count}")
    kind = ReviewResult if isinstance(model, ContinuousReview) else CycleResult
    if not isinstance(policy, kind):
        raise TypeError(
            f"policy must be a {kind.__name__} from solve or evaluate, "
            f"but is a {type(policy).__name__}"
        )
    decisions = ("order_quantity", "reorder_point") if kind is ReviewResult else _TIMES
    first, second = (getattr(policy, name) for name in decisions)
    if np.ndim(first):
        raise ValueError(f"simulate takes one item, but the policy has shape {np.shape(first)}")
    # The policy may come from another model, so have this one refuse what it does not allow.
    model.evaluate(**dict(zip(decisions, (first, second), strict=True)))

    if isinstance(model, ContinuousReview):
        return _review(model, first, second, np.random.default_rng(seed), cycles)
    if isinstance(model, PlannedBackorders) and np.isfinite(model.production_rate):
        return _production_cycle(model, first, second, steps)
    return _delivery_cycle(_assumptions(model), first, second, steps)


_TIMES = ("stock_time", "shortage_time")


def _cost(duration: float, **bills: float) -> Cost:
    rates = {part: float(bills.get(part, 0) / duration) for part in COST_PARTS}
    return Cost(**rates, total=sum(rates.values()))


def _middle(values: Array) -> Array:
    return (values[1:] + values[:-1]) / 2


def _running(amounts: Array) -> Array:
    return np.append(0, np.cumsum(amounts))


def _assumptions(model: Any) -> dict[str, Any]:
    """How customers and goods behave, in the terms of ``CustomCycle``."""
    absent = ("unit_cost", "deterioration_rate", "lost_sale_cost", "lost_sale_penalty")
    rules = dict.fromkeys(absent, 0.0) | {"backorder_fraction": 1.0} | model.arguments
    if isinstance(model, PartialBackorders):
        rules["backorder_fraction"] = lambda since, _: np.maximum(1 - model.impatience * since, 0)
    if isinstance(model, DeterioratingStock):
        rules["demand"] = lambda t: model.demand + model.demand_growth * t
        rules["backorder_fraction"] = lambda _, wait: 1 / (1 + model.impatience * wait)
    return rules


def _delivery_cycle(rules: dict[str, Any], t1: float, t2: float, steps: int) -> Simulation:
    demand, decay, rent, waits = (
        Curve(name, rules[name])
        for name in ("demand", "deterioration_rate", "holding_cost", "backorder_fraction")
    )
    # Steps are shortest at the ends of a phase, where rates change fastest.
    ticks = np.sin(np.linspace(0, np.pi / 2, steps + 1)) ** 2

    # With stock: each step, some decays and some is sold. The delivery is just enough to last.
    stocked = t1 * ticks if t1 else np.zeros(1)
    t, dt = _middle(stocked), np.diff(stocked)
    surviving = np.exp(-_running(decay(t) * dt))
    drawn = demand(t) * dt / np.sqrt(surviving[1:]) / np.sqrt(surviving[:-1])
    stock = surviving * _running(drawn[::-1])[::-1]
    holding = rent(t) * _middle(stock) @ dt

    # Without: each step, some customers join the queue and the rest leave.
    short = t2 * ticks if t2 else np.zeros(1)
    s, ds = _middle(short), np.diff(short)
    arriving, share = demand(t1 + s) * ds, waits(s, t2 - s)
    backlog, lost = _running(arriving * share), _running(arriving * (1 - share))

    cost = _cost(
        t1 + t2,
        ordering=rules["order_cost"],
        holding=holding,
        backorder=rules["backorder_cost"] * (_middle(backlog) @ ds) if t2 else 0,
        lost_sales=rules["lost_sale_penalty"] * lost[-1]
        + rules["lost_sale_cost"] * (_middle(lost) @ ds),
        purchase=rules["unit_cost"] * (stock[0] + backlog[-1]),
    )
    return Simulation(
        cost=cost,
        standard_error=0.0,
        time=np.append(stocked, t1 + short[1:]),
        level=np.append(stock, -backlog[1:]),
        lost=np.append(np.zeros_like(stock), lost[1:]),
    )


def _production_cycle(model: PlannedBackorders, t1: float, t2: float, steps: int) -> Simulation:
    # The machine runs just long enough to make each phase's demand: early in t₁, late in t₂.
    busy = model.demand / model.production_rate
    switches = [0, busy * t1, t1, t1 + t2 - busy * t2, t1 + t2]
    time = np.interp(np.linspace(0, 4, 4 * steps + 1), range(5), switches)
    dt, running = np.diff(time), np.repeat([1, 0, 0, 1], steps)
    level = _running((model.production_rate * running - model.demand) * dt)
    cost = _cost(
        t1 + t2,
        ordering=model.order_cost,
        holding=model.holding_cost * (np.maximum(_middle(level), 0) @ dt),
        backorder=model.backorder_cost * (np.maximum(-_middle(level), 0) @ dt) if t2 else 0,
    )
    return Simulation(cost=cost, standard_error=0.0, time=time, level=level, lost=0 * time)


class _Spell(NamedTuple):
    """A stretch of time in which demand arrives evenly."""

    duration: Array
    level: Array  # at the end
    short: Array
    stocked_share: Array  # of the duration
    stock_area: Array


def _serve(level: Array, demand: Array, duration: Array, backorder_fraction: float) -> _Spell:
    on_hand = np.maximum(level, 0)
    short = np.maximum(demand - on_hand, 0)
    share = 1 - short / np.where(short > 0, demand, 1)
    end = level - (demand - short) - backorder_fraction * short
    return _Spell(
        duration, end, short, share, (on_hand + np.maximum(end, 0)) / 2 * share * duration
    )


def _review(
    model: ContinuousReview, Q: float, r: float, random: np.random.Generator, cycles: int
) -> Simulation:
    """Follow many independent shops, each with at most one order outstanding."""
    X, D, gamma = model.lead_time_demand, model.demand, model.backorder_fraction
    family = getattr(X, "dist", None)
    if family is not None and family.name == "norm" and not np.isfinite(X.mean()):
        X = X.args[0] if X.args else X.kwds.get("loc", 0.0)  # norm(μ, 0): certain
    mean = X.mean() if hasattr(X, "rvs") else X
    if mean >= Q:
        raise ValueError(
            f"order_quantity must be above the mean lead-time demand, {mean:.6g}, but is {Q:.6g}: "
            "the model allows one order outstanding, and such orders could never keep up"
        )
    if r < 0 and gamma == 0:
        raise ValueError(f"with no backorders the stock never falls to a reorder_point of {r:.6g}")

    shops = max(cycles // _CYCLES_A_SHOP, 20)
    level, lead_time = np.full(shops, r), np.full(shops, mean / D)
    elapsed, stock_area, short = np.zeros((3, shops))
    path = [(0.0, r, 0.0)]
    for cycle in range(-_WARM_UP_CYCLES, _CYCLES_A_SHOP):
        drawn = X.rvs(size=shops, random_state=random) if hasattr(X, "rvs") else np.full(shops, X)
        waiting = _serve(level, drawn, lead_time, gamma)
        delivered = waiting.level + Q
        # Demand runs at its mean until the level is back at r. Below zero only backorders lower it.
        until_order = np.maximum(delivered - max(r, 0), 0)
        if r < 0:
            until_order += np.maximum(np.minimum(delivered, 0) - r, 0) / gamma
        selling = _serve(delivered, until_order, until_order / D, gamma)
        for start, spell in ((level, waiting), (delivered, selling)):
            if cycle >= 0:
                elapsed += spell.duration
                stock_area += spell.stock_area
                short += spell.short
            if cycle < _CYCLES_DRAWN - _WARM_UP_CYCLES:
                path += _corners(path[-1], start[0], spell, gamma)
        level = selling.level

    bills = {
        "ordering": np.full(
            shops, _CYCLES_A_SHOP * model.order_cost * Q**model.order_cost_exponent
        ),
        "holding": model.holding_cost * stock_area,
        "backorder": model.backorder_penalty * gamma * short,
        "lost_sales": model.lost_sale_penalty * (1 - gamma) * short,
    }
    cost = _cost(elapsed.sum(), **{part: bill.sum() for part, bill in bills.items()})
    # The cost is a ratio of two sums over independent shops.
    residuals = sum(bills.values()) - cost.total * elapsed
    error = float(residuals.std(ddof=1) / elapsed.mean() / np.sqrt(shops))
    time, levels, lost = np.array(path).T
    return Simulation(cost=cost, standard_error=error, time=time, level=levels, lost=lost)


def _corners(
    last: tuple[float, float, float], start: float, spell: _Spell, gamma: float
) -> list[tuple[float, float, float]]:
    """The first shop's (time, level, lost) at the start, stockout and end of a spell."""
    now, _, lost = last
    duration, end, short, share, _ = (float(values[0]) for values in spell)
    stockout = (now + share * duration, min(start, 0) if short else end, lost)
    return [(now, start, lost), stockout, (now + duration, end, lost + (1 - gamma) * short)]
