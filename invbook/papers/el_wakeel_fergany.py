"""El-Wakeel & Fergany."""

from scipy.stats import norm

from invbook.models.continuous_review import ContinuousReview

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
