"""Continuous review: order Q whenever the stock falls to r, under random demand (chapter 5)."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any, ClassVar

import numpy as np

from invbook.models import lead_time_demand
from invbook.models.base import Model
from invbook.models.catalogue import BLOCK_SIZE, Errors, Outcome, compute
from invbook.models.inputs import (
    BELOW_ONE,
    FINITE,
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    POSITIVE_OR_INF,
    Allowed,
    Array,
    Numbers,
    checked,
)
from invbook.models.lead_time_demand import Demand, Tail
from invbook.models.reorder_point import (
    Item,
    best_safety_stock,
    order_quantity,
    stock_at_delivery,
)
from invbook.models.results import ReviewResult


@dataclass(frozen=True, kw_only=True, eq=False)
class ContinuousReview(Model):
    r"""The (Q, r) model with a mix of backorders and lost sales, and a budget for holding stock.

    With :math:`n(r)` the expected shortage in a cycle, a policy costs, per unit of time,

    .. math:: C = A D Q^{\beta - 1}
                  + h \left(\tfrac{Q}{2} + r - \mu + (1 - \gamma)\, n(r)\right)
                  + \left(\gamma k_b + (1 - \gamma) k_\ell\right) \frac{D}{Q}\, n(r).

    This is an approximation, good while shortages are rare and one order is outstanding.

    Args:
        demand: D, the mean, in units per unit of time.
        order_cost: A, in money. An order of Q units costs A·Q^β.
        holding_cost: h, in money per unit in stock per unit of time.
        lead_time_demand: X, with mean μ, in units: a frozen continuous ``scipy.stats``
            distribution, or a number if it is certain.
        backorder_penalty: k_b, in money per unit backordered, charged *once*.
        lost_sale_penalty: kₗ, in money per lost unit, charged *once*.
        backorder_fraction: γ, the share of a shortage that is backordered.
        order_cost_exponent: β, at least 0 and below 1.
        holding_budget: K, the most that holding may cost, in money per unit of time.

    Example:
        >>> from scipy.stats import norm
        >>> best = ContinuousReview(demand=1300, order_cost=8, holding_cost=0.225,
        ...     lead_time_demand=norm(108.333, 43.3013), backorder_penalty=7.5).solve()
        >>> round(best.order_quantity, 1), round(best.reorder_point, 1)
        (318.6, 214.0)
    """

    demand: Numbers
    order_cost: Numbers
    holding_cost: Numbers
    lead_time_demand: Any
    backorder_penalty: Numbers = 0
    lost_sale_penalty: Numbers = 0
    backorder_fraction: Numbers = 1
    order_cost_exponent: Numbers = 0
    holding_budget: Numbers = inf

    _allowed: ClassVar[dict[str, Allowed]] = {
        "demand": POSITIVE,
        "order_cost": POSITIVE,
        "holding_cost": POSITIVE,
        "backorder_penalty": NON_NEGATIVE,
        "lost_sale_penalty": NON_NEGATIVE,
        "backorder_fraction": FRACTION,
        "order_cost_exponent": BELOW_ONE,
        "holding_budget": POSITIVE_OR_INF,
    }

    def __post_init__(self) -> None:
        self._family: Any
        self._parameters: dict[str, Numbers]
        family, parameters = lead_time_demand.read(self.lead_time_demand)
        object.__setattr__(self, "_family", family)
        object.__setattr__(self, "_parameters", parameters)
        if not hasattr(self.lead_time_demand, "dist"):
            object.__setattr__(self, "lead_time_demand", parameters["lead_time_demand loc"])
        super().__post_init__()

    def _numbers(self) -> dict[str, Numbers]:
        return super()._numbers() | self._parameters

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ContinuousReview)
            and type(self._family) is type(other._family)
            and super().__eq__(other)
        )

    __hash__ = Model.__hash__

    def evaluate(self, *, order_quantity: Numbers, reorder_point: Numbers) -> ReviewResult:
        """Price ordering ``order_quantity`` (Q) at ``reorder_point`` (r), in budget or not."""
        policy = {
            "order_quantity": checked("order_quantity", order_quantity, POSITIVE),
            "reorder_point": checked("reorder_point", reorder_point, FINITE),
        }
        return self._compute(_given_policy, policy, "raise")

    def solve(self, *, errors: Errors = "raise") -> ReviewResult:
        """Find the cheapest local minimum within the budget.

        With any backorders the formula has no global minimum: far below the mean, where it no
        longer describes a real shop, it counts the backlog as a saving in holding cost.

        Raises:
            NoOptimumError: If the penalties are too small, or the budget too tight, for a local
                minimum to exist. ``errors="coerce"`` gives NaN for those items instead.
        """
        return self._compute(_optimum, {}, errors)

    def _compute(
        self,
        formulas: Callable[[dict[str, Array], Demand], Outcome],
        policy: dict[str, Numbers],
        errors: Errors,
    ) -> ReviewResult:
        return compute(
            lambda block: formulas(block, lead_time_demand.demand_of(self._family, block)),
            self._numbers() | policy,
            ReviewResult,
            errors,
            # An integrated distribution needs a few thousand numbers an item.
            block_size=BLOCK_SIZE if self._family is None else 512,
        )


def _item(block: dict[str, Array]) -> Item:
    D, A, h, k_b, k_l, gamma, beta, K = (block[name] for name in ContinuousReview._allowed)
    k = gamma * k_b + (1 - gamma) * k_l
    return Item(D, A, h, k, gamma, beta, K, block["lead_time_demand scale"])


def _price(
    block: dict[str, Array], item: Item, Q: Array, safety_stock: Array, tail: Tail
) -> dict[str, Numbers]:
    D, A, h, _, gamma, beta, _, _ = item
    units_short = tail.shortage * D / Q
    return {
        "order_quantity": Q,
        "cycle_time": Q / D,
        "safety_stock": safety_stock,
        "expected_shortage": tail.shortage,
        "stockout_probability": tail.stockout,
        "fill_rate": np.maximum(1 - tail.shortage / Q, 0),
        "ordering": A * Q**beta * D / Q,
        "holding": h * (Q / 2 + stock_at_delivery(item, safety_stock, tail)),
        "backorder": block["backorder_penalty"] * gamma * units_short,
        "lost_sales": block["lost_sale_penalty"] * (1 - gamma) * units_short,
    }


def _given_policy(block: dict[str, Array], demand: Demand) -> Outcome:
    Q, r = block["order_quantity"], block["reorder_point"]
    tail = demand.tail(r - demand.mean, np.arange(r.size))
    values = _price(block, _item(block), Q, r - demand.mean, tail)
    return Outcome(values | {"reorder_point": r, "shadow_price": 0.0})


def _optimum(block: dict[str, Array], demand: Demand) -> Outcome:
    item = _item(block)
    safety_stock = best_safety_stock(item, demand)
    tail = demand.tail(safety_stock, np.arange(safety_stock.size))
    Q, shadow_price = order_quantity(item, safety_stock, tail)
    values = _price(block, item, Q, safety_stock, tail)
    values |= {"reorder_point": demand.mean + safety_stock, "shadow_price": shadow_price}

    none = np.isnan(safety_stock)
    if not none.any():
        return Outcome(values)
    budget_at_fault = none & np.isfinite(item.K)
    if budget_at_fault.any():
        unlimited = item._replace(K=np.full_like(item.K, inf))
        budget_at_fault &= ~np.isnan(best_safety_stock(unlimited, demand))
    return Outcome(
        values,
        {
            "holding_budget is so tight that the cost keeps falling as the reorder point drops, "
            "into shortages too deep for the model to describe": budget_at_fault,
            "running short is so cheap that the cost keeps falling as the reorder point drops. "
            "Raise backorder_penalty or lost_sale_penalty": none & ~budget_at_fault,
        },
    )
