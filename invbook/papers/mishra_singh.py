"""Mishra & Singh."""

from invbook.models.deteriorating_stock import DeterioratingStock

KEY = "mishra-singh-2010"
AUTHORS = "Mishra & Singh"

EXAMPLE = DeterioratingStock(
    demand=25,
    demand_growth=20,
    deterioration_rate=0.005,
    impatience=8,
    order_cost=2500,
    unit_cost=4,
    holding_cost=0.5,
    backorder_cost=12,
    lost_sale_penalty=15,
)
