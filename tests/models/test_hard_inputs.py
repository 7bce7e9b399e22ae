"""Limits at zero, optima on a boundary, no optimum at all, and odd distributions."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from invbook import NoOptimumError, PlannedBackorders
from tests.examples import FRUIT, PERFUME, SHOP, SOAP, TEXTBOOK


def test_finite_production_rate():
    model = PlannedBackorders(
        demand=200, production_rate=1000, order_cost=100, holding_cost=5, backorder_cost=2
    )
    assert model.solve().order_quantity == pytest.approx(187.083, abs=5e-4)


@pytest.mark.parametrize(
    ("model", "t1", "t2", "cost"),
    [
        (SHOP.replace(impatience=0), 2.738613, 0.912871, 27.386128),
        (SHOP.replace(impatience=-0.0), 2.738613, 0.912871, 27.386128),
        (SHOP.replace(lost_sale_cost=0.3), 2.738613, 0.912871, 27.386128),
        (SHOP.replace(order_cost=5000), 29.04178, 1 / 0.3, 290.41783),
        (FRUIT.replace(deterioration_rate=0, impatience=0), 5.33755, 0.222398, 902.3453),
        (FRUIT.replace(deterioration_rate=1e-9, impatience=1e-9), 5.33755, 0.222398, 902.3453),
        (FRUIT.replace(lost_sale_penalty=1), 0, 9.96124, 577.4913),
        (FRUIT.replace(deterioration_rate=2), 0.671152, 3.11921, 1543.0536),
        (FRUIT.replace(demand_growth=0), 18.86677, 0.581491, 357.2091),
        (FRUIT.replace(holding_cost=0, deterioration_rate=0), 62.5**0.5, 0, 100 + 4e5**0.5),
    ],
)
def test_cycle_optimum(model, t1, t2, cost):
    best = model.solve()
    assert (best.stock_time, best.shortage_time) == pytest.approx((t1, t2), rel=2e-6)
    assert best.cost.total == pytest.approx(cost, rel=2e-7)


def test_lost_sales_shrink_the_order_even_where_they_leave_the_cost_alone():
    assert SHOP.replace(impatience=0).solve().order_quantity == pytest.approx(365.1484)
    assert SHOP.replace(lost_sale_cost=0.3).solve().order_quantity == pytest.approx(352.6484)


@pytest.mark.parametrize(
    ("model", "Q", "r", "cost"),
    [
        (PERFUME.replace(holding_budget=500), 65.947, 140.468, 276_635.04),
        (
            PERFUME.replace(lead_time_demand=stats.gamma(125**2 / 800, scale=6.4)),
            *(1548.82, 200.551, 17_250.91),
        ),
        (TEXTBOOK.replace(backorder_penalty=0.08), 357.333, 75.900, 73.102),
        (TEXTBOOK.replace(lead_time_demand=0), 304.047, 0, 68.4105),
        (TEXTBOOK.replace(lead_time_demand=stats.norm(125, 0)), 304.047, 125, 68.4105),
    ],
)
def test_review_optimum(model, Q, r, cost):
    best = model.solve()
    assert (best.order_quantity, best.reorder_point, best.cost.total) == pytest.approx(
        (Q, r, cost), rel=6e-6
    )


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (SOAP.replace(order_cost=0), "order_cost 0"),
        (SOAP.replace(backorder_cost=0), "backorder_cost 0"),
        (SHOP.replace(backorder_cost=0, impatience=0), "waits for free"),
        (FRUIT.replace(demand_growth=0, order_cost=10_000), "never ordering"),
        (FRUIT.replace(demand_growth=0, lost_sale_penalty=1), "never ordering"),
        (FRUIT.replace(demand_growth=0, holding_cost=0, deterioration_rate=0), "free to keep"),
        (PERFUME.replace(holding_budget=20), "holding_budget"),
        (TEXTBOOK.replace(backorder_penalty=0.05), "backorder_penalty"),
        (TEXTBOOK.replace(backorder_penalty=0.05, holding_budget=99), "backorder_penalty"),
        (TEXTBOOK.replace(backorder_penalty=0), "backorder_penalty"),
        (TEXTBOOK.replace(backorder_penalty=0.05, lead_time_demand=0), "backorder_penalty"),
        (TEXTBOOK.replace(backorder_penalty=0.01, lead_time_demand=stats.expon()), "penalty"),
    ],
)
def test_no_optimum_says_why(model, reason):
    with pytest.raises(NoOptimumError, match=reason):
        model.solve()
    assert model.solve(errors="coerce").to_frame().isna().all(axis=None)


def test_a_minimum_about_to_vanish_is_still_found():
    def stationary(z, penalty):
        Q = penalty * 1300 * stats.norm.sf(z) / 0.225
        shortage = 43.3013 * (stats.norm.pdf(z) - z * stats.norm.sf(z))
        return 0.225 * Q**2 / 2 - 1300 * (8 + penalty * shortage)

    def peak(penalty):
        return -optimize.minimize_scalar(lambda z: -stationary(z, penalty), (-3, -1.5, 1)).fun

    critical = optimize.brentq(peak, 0.06, 0.08, xtol=1e-15)
    model = TEXTBOOK.replace(backorder_penalty=critical * np.array([1 - 1e-7, 1 + 1e-7]))
    assert np.isnan(model.solve(errors="coerce").reorder_point).tolist() == [True, False]


@pytest.mark.parametrize("demand", [stats.norm(125, 28), stats.gamma(20, scale=6.25), 125])
@pytest.mark.parametrize("r", [125 + 38.2 * 28, 125 + 40 * 28, 1e12])
def test_expected_shortage_far_above_the_mean_is_never_negative(demand, r):
    result = PERFUME.replace(lead_time_demand=demand).evaluate(order_quantity=9, reorder_point=r)
    assert 0 <= result.expected_shortage < 1e-40


TWO_HUMPS = stats.rv_histogram(([9, 0, 1], [80, 120, 900, 940]), density=False)()
DISTRIBUTIONS = [
    stats.uniform(50, 150),
    stats.triang(0.3, 0, 300),
    stats.lognorm(1, scale=100),
    stats.weibull_min(0.6, scale=100),
    stats.pareto(1.1, scale=20),
    stats.t(3, 125, 20),
    stats.laplace(125, 20),
    stats.truncnorm(-1, np.inf, 125, 30),
    stats.beta(0.5, 0.5, 0, 250),
    stats.fisk(3, scale=100),
    TWO_HUMPS,
]


def shortage_by_quadrature(demand, r):
    """E(X − r)⁺ = μ − r + ∫F below r, which shares no step with the package's integral."""
    cuts = np.unique([demand.support()[0], r, *(x for x in (90, 120, 125, 900, 940) if x < r)])
    below = sum(integrate.quad(demand.cdf, *cuts[i : i + 2])[0] for i in range(len(cuts) - 1))
    return demand.mean() - r + below


@pytest.mark.parametrize("demand", DISTRIBUTIONS, ids=lambda demand: demand.dist.name)
@pytest.mark.parametrize("budget", [np.inf, 6000])
def test_any_continuous_distribution(demand, budget):
    model = PERFUME.replace(lead_time_demand=demand, holding_budget=budget)
    best = model.solve()
    Q, r, price = best.order_quantity, best.reorder_point, 10 * (1 + best.shadow_price)
    shortage = shortage_by_quadrature(demand, r)
    assert best.expected_shortage == pytest.approx(shortage, rel=1e-6)
    # The paper's equations 11 and 12.
    assert price * Q**2 / 2 == pytest.approx(1600 * (3600 * Q**0.1 + 1020 * shortage), rel=1e-6)
    assert demand.sf(r) == pytest.approx(price * Q / (1020 * 1600 + 0.3 * price * Q), rel=1e-8)
    assert best.cost.holding <= budget * (1 + 1e-12)


@pytest.mark.parametrize(("penalty", "hump"), [(40, 80), (80, 80), (130, 900), (400, 900)])
def test_the_cheapest_of_several_local_minima_wins(penalty, hump):
    model = PERFUME.replace(
        lead_time_demand=TWO_HUMPS,
        backorder_fraction=1,
        backorder_penalty=penalty,
        holding_budget=np.inf,
    )
    grid = model.evaluate(
        order_quantity=np.linspace(1200, 3000, 91)[:, None], reorder_point=np.arange(80, 941, 4)
    )
    best = model.solve()
    assert hump < best.reorder_point < hump + 40
    assert best.cost.total <= grid.cost.total.min()


def test_shadow_price_is_the_saving_from_a_larger_budget():
    best = PERFUME.replace(holding_budget=[4999.9, 5000, 5000.1, 9000]).solve()
    saving = (best.cost.total[0] - best.cost.total[2]) / 0.2
    assert best.shadow_price[1] == pytest.approx(saving, rel=1e-6)
    assert best.shadow_price[3] == 0


def test_noise_in_a_familys_far_tail_is_not_believed():
    class Noisy(type(stats.expon)):
        """Like the families whose tail SciPy integrates numerically, and loses far out."""

        def _sf(self, x):
            return np.where(x < 80, np.exp(-x), 1)

    noisy = PERFUME.replace(lead_time_demand=Noisy(a=0)(scale=50)).solve()
    assert noisy.expected_shortage == pytest.approx(50 * np.exp(-noisy.reorder_point / 50))
