"""The papers' examples, typed in again so that the tests do not lean on ``invbook.papers``."""

import csv

from scipy.stats import norm

from invbook import ContinuousReview, DeterioratingStock, PartialBackorders, PlannedBackorders
from tools.pages import ROOT

SOAP_CHAPTER = ROOT / "book" / "01-planned-backorders.ipynb"

SOAP = PlannedBackorders(demand=9000, order_cost=100, holding_cost=2.4, backorder_cost=5)
FACTORY = PlannedBackorders(
    demand=100, order_cost=40, holding_cost=20, backorder_cost=30, production_rate=105
)
SHOP = PartialBackorders(
    demand=100, order_cost=50, holding_cost=0.1, backorder_cost=0.3, lost_sale_cost=0.4,
    impatience=0.3,
)  # fmt: skip
FRUIT = DeterioratingStock(
    demand=25, demand_growth=20, deterioration_rate=0.005, impatience=8, order_cost=2500,
    unit_cost=4, holding_cost=0.5, backorder_cost=12, lost_sale_penalty=15,
)  # fmt: skip
PERFUME = ContinuousReview(
    demand=1600, order_cost=4000, holding_cost=10, lead_time_demand=norm(125, 800**0.5),
    backorder_penalty=600, lost_sale_penalty=2000, backorder_fraction=0.7,
    order_cost_exponent=0.1, holding_budget=8500,
)  # fmt: skip
TEXTBOOK = ContinuousReview(
    demand=1300, order_cost=8, holding_cost=0.225, lead_time_demand=norm(108.333, 43.3013),
    backorder_penalty=7.5,
)  # fmt: skip
MODELS = {"soap": SOAP, "factory": FACTORY, "shop": SHOP, "fruit": FRUIT, "perfume": PERFUME}


def reference(paper=None):
    """Each printed result, with the optimum found by quadrature and brute force (six digits)."""
    with (ROOT / "tests" / "reference.csv").open() as file:
        return [row for row in csv.DictReader(file) if paper in (None, row["paper"])]
