"""The models against reference optima, and against the papers' differential equations."""

import pytest
from scipy.integrate import solve_ivp

from invbook import PlannedBackorders
from tests.examples import FACTORY, FRUIT, PERFUME, SHOP, SOAP, reference

ARGUMENTS = {
    "C1": "holding_cost",
    "C2": "backorder_cost",
    "C3": "order_cost",
    "lambda": "production_rate",
    "delta": "impatience",
    "theta": "deterioration_rate",
    "a": "demand",
    "b": "demand_growth",
    "beta": "order_cost_exponent",
}


def varied(model, row):
    if not row["case"]:
        return model
    symbol, value = row["case"].split("=")
    return model.replace(**{ARGUMENTS[symbol]: float(value) * (100 if symbol == "lambda" else 1)})


def adeleke(row):
    if row["place"] == "Example 2":
        engines = PlannedBackorders(demand=20, order_cost=0, holding_cost=0.4, backorder_cost=10)
        best = engines.solve(cycle_time=30)
        return {"I": best.max_stock, "C": best.cost.total}
    third = SOAP.replace(
        demand=12000, order_cost=400, holding_cost=1.8, backorder_cost=20, production_rate=24000
    )
    best, goods = (SOAP.solve(), 9000) if row["place"] == "Example 1" else (third.solve(), 48000)
    Q, T = best.order_quantity, best.cycle_time
    return {"q": Q, "orders": 1 / T, "t": T, "I": best.max_stock} | {
        "total": best.cost.total + goods,
        "production_time": Q / 24000,
    }


def tripathi(row):
    best = varied(FACTORY, row).solve()
    T1, T3 = best.max_backlog / 100, best.cycle_time - best.max_stock / 100
    return {"T1": T1, "T2": best.shortage_time, "T3": T3, "T4": best.cycle_time} | {
        "AC": best.cost.total
    }


def lee_or_mishra(row):
    best = varied(SHOP if row["paper"] == "lee-roan-lee" else FRUIT, row).solve()
    cost = best.cost
    return (
        {"t1": best.stock_time, "t2": best.shortage_time, "Q": best.order_quantity}
        | {"TRC": cost.total, "TC": cost.total, "A0": cost.ordering, "h0": cost.holding}
        | {"pi0": cost.backorder, "p0": cost.lost_sales}
    )


def el_wakeel(row):
    best = varied(PERFUME, row).solve()
    return {"Q": best.order_quantity, "r": best.reorder_point, "ETC": best.cost.total}


@pytest.mark.parametrize(
    ("paper", "solved", "count"),
    [
        ("adeleke-agunbiade-2010", adeleke, 11),
        ("tripathi-sang-2012", tripathi, 195),
        ("lee-roan-lee", lee_or_mishra, 8),
        ("mishra-singh-2010", lee_or_mishra, 51),
        ("el-wakeel-fergany-2013", el_wakeel, 27),
    ],
)
def test_optimum_matches_the_reference(paper, solved, count):
    rows = reference(paper)
    assert len(rows) == count
    for row in rows:
        assert solved(row)[row["quantity"]] == pytest.approx(float(row["exact"]), rel=3e-6), row


def integrate(slope, start, end, level=0.0):
    """Follow dI/dt = slope(t, I). Return the final level and the area between I and zero."""
    path = solve_ivp(
        lambda t, y: [slope(t, y[0]), y[0]], (start, end), [level, 0], rtol=1e-12, atol=1e-12
    )
    return path.y[0, -1], abs(path.y[1, -1])


def test_production_cycle_follows_its_differential_equations():
    T2, T4 = 0.3, 1.4
    T1, T3 = T2 * 0.05 / 1.05, (0.05 * T2 + T4) / 1.05
    deepest, falling = integrate(lambda *_: -100, 0, T1)
    cleared, clearing = integrate(lambda *_: 5, T1, T2, deepest)
    peak, building = integrate(lambda *_: 5, T2, T3, cleared)
    end, selling = integrate(lambda *_: -100, T3, T4, peak)
    ours = FACTORY.evaluate(stock_time=T4 - T2, shortage_time=T2)
    assert (cleared, end) == pytest.approx((0, 0), abs=1e-9)
    assert (ours.max_stock, ours.max_backlog) == pytest.approx((peak, -deepest))
    assert ours.cost.holding == pytest.approx(20 * (building + selling) / T4)
    assert ours.cost.backorder == pytest.approx(30 * (falling + clearing) / T4)


def test_partial_backorders_follow_their_differential_equations():
    peak, stocked = integrate(lambda *_: -100, 2, 0)
    deepest, owed = integrate(lambda s, _: -100 * (1 - 0.3 * s), 0, 3)
    _, lost = integrate(lambda s, _: 100 * 0.3 * s, 0, 3)
    ours = SHOP.evaluate(stock_time=2, shortage_time=3)
    assert ours.order_quantity == pytest.approx(peak - deepest)
    assert (ours.cost.holding, ours.cost.backorder, ours.cost.lost_sales) == pytest.approx(
        (0.1 * stocked / 5, 0.3 * owed / 5, 0.4 * lost / 5)
    )


@pytest.mark.parametrize("theta", [0, 1e-9, 1e-4, 0.0124, 0.0126, 0.7])
@pytest.mark.parametrize("delta", [0, 1e-9, 1e-4, 0.0333, 0.0334, 8])
def test_deteriorating_stock_follows_its_differential_equations(theta, delta):
    t1, T = 4, 5.5
    peak, stocked = integrate(lambda t, I: -theta * I - (25 + 20 * t), t1, 0)
    deepest, owed = integrate(lambda t, _: -(25 + 20 * t) / (1 + delta * (T - t)), t1, T)
    lost = (T - t1) * (25 + 10 * (T + t1)) + deepest
    model = FRUIT.replace(deterioration_rate=theta, impatience=delta)
    ours = model.evaluate(stock_time=t1, shortage_time=T - t1)
    assert (ours.max_stock, ours.max_backlog) == pytest.approx((peak, -deepest), rel=1e-10)
    bills = 2500 + 4 * (peak - deepest) + 0.5 * stocked + 12 * owed + 15 * lost
    assert ours.cost.total == pytest.approx(bills / T, rel=1e-10)
    assert ours.fill_rate == pytest.approx((25 * t1 + 10 * t1**2) / (25 * T + 10 * T**2))
