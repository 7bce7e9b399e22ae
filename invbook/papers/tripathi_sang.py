"""Tripathi & Sang."""

from invbook.models.planned_backorders import PlannedBackorders

KEY = "tripathi-sang-2012"
AUTHORS = "Tripathi & Sang"

EXAMPLE = PlannedBackorders(
    demand=100, order_cost=40, holding_cost=20, backorder_cost=30, production_rate=105
)
