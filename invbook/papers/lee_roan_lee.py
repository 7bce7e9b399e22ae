"""Lee, Roan & Lee."""

from invbook.models.partial_backorders import PartialBackorders

KEY = "lee-roan-lee"
AUTHORS = "Lee, Roan & Lee"

EXAMPLE = PartialBackorders(
    demand=100,
    order_cost=50,
    holding_cost=0.1,
    backorder_cost=0.3,
    lost_sale_cost=0.4,
    impatience=0.3,
)
