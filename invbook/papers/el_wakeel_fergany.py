"""El-Wakeel & Fergany (2013), *Probabilistic (Q,r) Inventory Model with Partially Backorders when
Lead Time Demand Normally Distributed under Holding Cost Restriction* (chapter 5)."""

from math import floor, inf, sqrt
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

from invbook.models.continuous_review import ContinuousReview
from invbook.models.results import NoOptimumError, ReviewResult
from invbook.papers.record import (
    NOT_ESTABLISHED,
    Claim,
    EquationNote,
    PricedPolicy,
    Printed,
    verdict,
)

KEY = "el-wakeel-fergany-2013"
AUTHORS = "El-Wakeel & Fergany"

EXAMPLE = ContinuousReview(
    demand=1600,
    order_cost=4000,
    holding_cost=10,
    lead_time_demand=norm(125, 20 * 2**0.5),
    backorder_penalty=600,
    lost_sale_penalty=2000,
    backorder_fraction=0.7,
    order_cost_exponent=0.1,
    holding_budget=8500,
)

QUANTITIES = ("Q", "r", "ETC")
TABLE_1 = {  # by β
    0.1: ("1561", "191.2", "17123.5"),
    0.2: ("1580", "184.7", "26350.5"),
    0.3: ("1594", "177.6", "45525.5"),
    0.4: ("1609", "170", "85429.9"),
    0.5: ("1625", "162", "168498.2"),
    0.6: ("1641", "153.6", "342001.5"),
    0.7: ("1657", "145", "704881.4"),
    0.8: ("1670", "137.7", "1465291.4"),
    0.9: ("1673", "136.5", "3061493"),
}

NORMAL_TABLE = "fits whole units and a normal table read to two decimals"
# The rows where ``with_a_normal_table`` closes at least 85% of the gap in cost.
_FROM_A_TABLE = (0.1, 0.4, 0.6, 0.8)

EQUATIONS = (
    EquationNote(
        "Section 2",
        "The backorder and lost-sale costs are said to be per cycle, but equations 4 and 5 charge "
        "them per unit short. The mean stock given there is for lost sales only; equation 3 has "
        "the factor 1 − γ that a mixture needs.",
    ),
    EquationNote(
        "Equations 3 to 6",
        "Approximations for rare shortages. They count a backlog as negative stock, and leave out "
        "the time by which lost sales lengthen a cycle.",
    ),
    EquationNote(
        "Equations 13 to 15",
        "Right, with Φ as the paper defines it: the upper tail of the normal distribution, where "
        "most tables give the lower.",
    ),
    EquationNote("Section 5", "Special cases 1 and 2 are the same case."),
)


def _symbols(model: ContinuousReview) -> tuple[Any, ...]:
    """D, A, h, k, γ and β."""
    gamma = model.backorder_fraction
    k = gamma * model.backorder_penalty + (1 - gamma) * model.lost_sale_penalty
    return model.demand, model.order_cost, model.holding_cost, k, gamma, model.order_cost_exponent


def _equation_11(model: ContinuousReview, rent: float, shortage: float) -> float:
    """Q, given (1 + λ)h and the mean shortage in a cycle."""
    D, A, _, k, _, beta = _symbols(model)
    Q = 1.0
    for _ in range(60):  # Each pass at least halves the error in log Q.
        Q = sqrt(2 * D * ((1 - beta) * A * Q**beta + k * shortage) / rent)
    return Q


def _equation_12(model: ContinuousReview, rent: float, Q: float) -> float:
    """The chance of running out, given (1 + λ)h and Q."""
    D, _, _, k, gamma, _ = _symbols(model)
    return float(rent * Q / (k * D + (1 - gamma) * rent * Q))


def iterate(model: ContinuousReview, multiplier: float = 0) -> list[ReviewResult]:
    """Solve the paper's equations 11 and 12 in turn, for one item with random demand and a given λ.

    The paper names the method without spelling it out. This is the usual one: start from no
    shortage, and stop when Q changes by less than a part in a million.

    Returns:
        The policy after each round.

    Raises:
        NoOptimumError: If the rounds do not settle.
    """
    rent = (1 + multiplier) * _symbols(model)[2]
    rounds: list[Any] = []
    while len(rounds) < 1000:
        Q = _equation_11(model, rent, rounds[-1].expected_shortage if rounds else 0)
        chance = _equation_12(model, rent, Q)
        if chance >= 1:
            break
        r = model.lead_time_demand.isf(chance)
        rounds.append(model.evaluate(order_quantity=Q, reorder_point=r))
        if len(rounds) > 1 and abs(Q - rounds[-2].order_quantity) < 1e-6 * Q:
            return rounds
    raise NoOptimumError("the iteration does not settle: running short is too cheap at this λ")


def find_multiplier(model: ContinuousReview) -> float:
    """The least λ at which ``iterate`` ends within the holding budget."""

    def overspend(multiplier: float) -> float:
        return float(iterate(model, multiplier)[-1].cost.holding - model.holding_budget)

    low = high = 0.0
    while overspend(high) > 0:
        low, high = high, 2 * high + 1
    return float(brentq(overspend, low, high, rtol=1e-7)) if high else 0.0


def with_a_normal_table(beta: float) -> tuple[int, float, float]:
    """A row of Table 1 (Q, r, cost) as it comes out by hand. This is not the optimum.

    z is rounded to two decimals, and Q to a whole number (down, if the budget binds). Equation 13
    then takes its density from the rounded z but its tail from equation 15. The paper does not
    describe its arithmetic: this is a reconstruction, and it uses none of the printed results.
    """
    model = EXAMPLE.replace(order_cost_exponent=beta)
    D, A, h, k, gamma, _ = _symbols(model)
    mu, sigma = model.lead_time_demand.args
    chance = model.solve().stockout_probability
    for _ in range(10):
        z = round(float(norm.isf(chance)), 2)
        n = sigma * (norm.pdf(z) - z * chance)
        at_delivery = sigma * z + (1 - gamma) * n
        free = round(_equation_11(model, h, n))
        Q = min(free, floor(2 * (model.holding_budget / h - at_delivery)))
        rent = h if free == Q else 2 * D * ((1 - beta) * A * Q**beta + k * n) / Q**2
        chance = _equation_12(model, rent, Q)
    return Q, mu + sigma * z, float((A * Q**beta + k * n) * D / Q + h * (Q / 2 + at_delivery))


def _optima() -> Any:
    return EXAMPLE.replace(order_cost_exponent=list(TABLE_1)).solve()


def results() -> list[Printed]:
    best = _optima()
    ours = np.column_stack([best.order_quantity, best.reorder_point, best.cost.total])
    return [
        Printed(
            "Table 1",
            f"beta={beta}",
            quantity,
            text,
            float(computed),
            NORMAL_TABLE if beta in _FROM_A_TABLE else NOT_ESTABLISHED,
        )
        for (beta, texts), row in zip(TABLE_1.items(), ours, strict=True)
        for quantity, text, computed in zip(QUANTITIES, texts, row, strict=True)
    ]


def followed() -> Any:
    """The nine printed policies, priced by the model: a ``ReviewResult`` of arrays."""
    Q, r, _ = np.array(list(TABLE_1.values()), dtype=float).T
    rows = EXAMPLE.replace(order_cost_exponent=list(TABLE_1))
    return rows.evaluate(order_quantity=Q, reorder_point=r)


def policies() -> list[PricedPolicy]:
    costs = zip(TABLE_1.items(), followed().cost.total, _optima().cost.total, strict=True)
    return [
        PricedPolicy("Table 1", f"beta={beta}", float(texts[2]), float(true), float(least))
        for (beta, texts), true, least in costs
    ]


def _is_hadley_whitin(gamma: int) -> bool:
    """Whether the optimum with β = 0 and no budget satisfies the two classic equations."""
    model = EXAMPLE.replace(backorder_fraction=gamma, order_cost_exponent=0, holding_budget=inf)
    (D, A, h, k, _, _), best = _symbols(model), model.solve()
    Q = np.sqrt(2 * D * (A + k * best.expected_shortage) / h)
    chance = h * Q / (k * D) if gamma else h * Q / (k * D + h * Q)
    return np.allclose([Q, chance], [best.order_quantity, best.stockout_probability], 1e-9, 0)


def claims() -> list[Claim]:
    best, table = EXAMPLE.solve(), _optima()
    far = EXAMPLE.evaluate(order_quantity=1e6, reorder_point=-1e6)
    halfway = EXAMPLE.evaluate(
        order_quantity=(best.order_quantity + far.order_quantity) / 2,
        reorder_point=(best.reorder_point + far.reorder_point) / 2,
    )
    rows = [EXAMPLE.replace(order_cost_exponent=beta) for beta in TABLE_1]
    iterated = [iterate(row, lam)[-1] for row, lam in zip(rows, table.shadow_price, strict=True)]
    lower = EXAMPLE.replace(order_cost_exponent=0.05).solve()
    return [
        Claim(
            "Minimising the cost within the holding budget is a convex problem.",
            verdict(halfway.cost.total <= (best.cost.total + far.cost.total) / 2),
            f"In the example the optimum costs {best.cost.total:,.0f}, and the formula prices "
            f"Q = 1,000,000, r = −1,000,000 at −{-far.cost.total:,.0f}, within the budget. Halfway "
            f"between them it gives {halfway.cost.total:,.0f}, more than either. The problem "
            "is convex where the reorder point is at least the mean lead-time demand, as it is "
            "throughout Table 1.",
        ),
        Claim(
            "For each β, iterating equations 14 and 15 with a suitable multiplier gives the best "
            "policy within the budget.",
            verdict(np.allclose([each.cost.total for each in iterated], table.cost.total, 1e-6, 0)),
            "On all nine rows of Table 1 it reaches the local minimum that is wanted. The "
            f"multiplier runs from {table.shadow_price[0]:.0f} at β = 0.1, where the budget is "
            f"slack, to {table.shadow_price[-1]:.1f} at β = 0.9.",
        ),
        Claim(
            "With a constant order cost and no budget, the model becomes Hadley and Whitin's "
            "lost-sales model at γ = 0 and their backorder model at γ = 1.",
            verdict(_is_hadley_whitin(0), _is_hadley_whitin(1)),
            "In each case the example's optimum satisfies the classic pair of equations.",
        ),
        Claim(
            "The cost is least at β = 0.1.",
            verdict(table.cost.total.argmin() == 0, lower.cost.total >= best.cost.total),
            f"It is the cheapest of the nine rows, but β = 0.05 costs {lower.cost.total:,.0f} "
            f"against {best.cost.total:,.0f}. A lower β only means cheaper orders, and it is "
            "fitted to the supplier's charges, not chosen.",
        ),
    ]
