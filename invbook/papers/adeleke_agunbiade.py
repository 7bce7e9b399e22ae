"""Adeleke & Agunbiade (2010), *Inventory Production Control Model with Back-Order when Shortages
are Allowed* (chapter 1)."""

from functools import partial

import numpy as np

from invbook.models.planned_backorders import PlannedBackorders
from invbook.models.results import CycleResult
from invbook.papers.experiments import peaks, rises, swept
from invbook.papers.record import Claim, EquationNote, PricedPolicy, Printed, verdict

KEY = "adeleke-agunbiade-2010"
AUTHORS = "Adeleke & Agunbiade"

SOAP = PlannedBackorders(demand=9000, order_cost=100, holding_cost=2.4, backorder_cost=5)
ENGINES = PlannedBackorders(demand=20, order_cost=0, holding_cost=0.4, backorder_cost=10)
WORKSHOP = PlannedBackorders(
    demand=12_000, order_cost=400, holding_cost=1.8, backorder_cost=20, production_rate=24_000
)
ENGINE_INTERVAL = 30
# Examples 1 and 3 add a year's purchases, at £1 and £4 a unit, to the cost.
SOAP_PURCHASES, WORKSHOP_PURCHASES = 1 * SOAP.demand, 4 * WORKSHOP.demand

ROUNDED = "rounded to four significant digits"
TRANSPOSED = "two digits transposed"

EQUATIONS = (
    EquationNote(
        "Equation 8, and the unnumbered 11",
        "Garbled in our copy, which may be the copy's fault. What follows from them is right.",
    ),
    EquationNote(
        "Example 3",
        "The working shows 1200 for the demand of 12,000 in places; the answers use 12,000.",
    ),
)


def results() -> list[Printed]:
    soap, workshop = SOAP.solve(), WORKSHOP.solve()
    engines = ENGINES.solve(cycle_time=ENGINE_INTERVAL)
    run = workshop.order_quantity / WORKSHOP.production_rate
    return [
        Printed("Example 1", "", "q", "1053", soap.order_quantity),
        Printed("Example 1", "", "orders", "8.55", 1 / soap.cycle_time),
        Printed("Example 1", "", "t", "0.117", soap.cycle_time),
        Printed("Example 1", "", "total", "10710", soap.cost.total + SOAP_PURCHASES, ROUNDED),
        Printed("Example 2", "", "I", "577", engines.max_stock),
        Printed("Example 2", "", "C", "115.38", engines.cost.total),
        Printed("Example 3", "", "q", "3410", workshop.order_quantity),
        Printed(
            "Example 3", "", "total", "50185", workshop.cost.total + WORKSHOP_PURCHASES, TRANSPOSED
        ),
        Printed("Example 3", "", "I", "1564", workshop.max_stock),
        Printed("Example 3", "", "production_time", "0.1421", run),
        Printed("Example 3", "", "t", "0.2842", workshop.cycle_time),
    ]


def _follow(model: PlannedBackorders, lot: float, peak: float) -> CycleResult:
    """Price a policy given, as the paper gives it, by its lot size and its highest stock."""
    t1 = peak / (model.demand * (1 - model.demand / model.production_rate))
    return model.evaluate(stock_time=t1, shortage_time=lot / model.demand - t1)


def policies() -> list[PricedPolicy]:
    printed = {(row.place[-1], row.quantity): float(row.text) for row in results()}
    # Example 1 prints no highest stock, so its lot is split as the paper's equation 2 says.
    soap = _follow(SOAP, printed["1", "q"], printed["1", "q"] * SOAP.solve().fill_rate)
    engines = _follow(ENGINES, ENGINES.demand * ENGINE_INTERVAL, printed["2", "I"])
    workshop = _follow(WORKSHOP, printed["3", "q"], printed["3", "I"])
    return [
        PricedPolicy(place, "", said, followed.cost.total + goods, best.cost.total + goods)
        for place, said, followed, best, goods in (
            ("Example 1", printed["1", "total"], soap, SOAP.solve(), SOAP_PURCHASES),
            ("Example 2", printed["2", "C"], engines, ENGINES.solve(cycle_time=ENGINE_INTERVAL), 0),
            ("Example 3", printed["3", "total"], workshop, WORKSHOP.solve(), WORKSHOP_PURCHASES),
        )
    ]


def claims() -> list[Claim]:
    sweep = partial(swept, SOAP, multiples=np.geomspace(0.01, 100, 401))
    scale = [sweep(name)[1] for name in ("order_cost", "demand")]
    (h, by_h), (pi, by_pi) = sweep("holding_cost"), sweep("backorder_cost")
    engines = ENGINES.solve(cycle_time=ENGINE_INTERVAL)
    per_engine = engines.cost.total / ENGINES.demand
    return [
        Claim(
            "A higher order cost or demand raises both the order quantity and the cost.",
            verdict(*(rises(best.order_quantity) and rises(best.cost.total) for best in scale)),
            "In the soap example, multiplying either by 100 multiplies both by "
            f"{scale[0].cost.total[-1] / SOAP.solve().cost.total:.0f}.",
        ),
        Claim(
            "A higher holding cost or backorder cost brings first an increase, then a decrease. "
            "The paper does not say in what.",
            verdict(
                peaks(by_h.cost.holding) and peaks(by_pi.cost.backorder),
                peaks(by_h.cost.total) and peaks(by_pi.cost.total),
            ),
            "It is true of the matching part of the cost: for soap the holding part peaks near "
            f"h = {h[by_h.cost.holding.argmax()]:.1f} and the backorder part near "
            f"π = {pi[by_pi.cost.backorder.argmax()]:.1f}. The total only rises, and the order "
            "quantity only falls. The “penalty cost” that it also names is not in its models.",
        ),
        Claim(
            "In Example 2, £115.38 is the cost of an engine.",
            verdict(abs(per_engine - 115.38) <= 0.01),
            f"It is the cost of a day. That makes £{per_engine:.2f} an engine.",
        ),
    ]
