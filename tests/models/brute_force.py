"""Searches that know nothing of the models' optimality conditions."""

import numpy as np
from scipy import optimize, special


def zoom(cost, low, high, rounds=7, points=65):
    """Minimise over an interval by shrinking a grid; works on many intervals at once."""
    low, high = np.broadcast_arrays(low, high)
    for _ in range(rounds):
        x = np.linspace(low, high, points)
        values = cost(x)
        best = np.take_along_axis(x, values.argmin(axis=0)[None], axis=0)[0]
        low, high = np.maximum(best - (x[1] - x[0]), low), np.minimum(best + (x[1] - x[0]), high)
    return values.min(axis=0)


def cheapest_cycle(model, longest_stock=np.inf, longest_shortage=np.inf):
    """Nested grids over the length of the cycle and the split of it, from e⁻³⁰ to e⁴⁵."""

    def cost(log_T, logit):
        T = np.exp(log_T)
        t1 = np.minimum(T * special.expit(-logit), longest_stock)
        t2 = np.minimum(T * special.expit(logit), longest_shortage)
        return model.evaluate(stock_time=t1, shortage_time=t2).cost.total

    def best_split(log_T):
        # Keep the grid off the plateaus that the limits would make.
        T = np.exp(log_T)
        low = np.clip(special.logit(1 - np.minimum(longest_stock / T, 1)), -45, 45)
        high = np.clip(special.logit(np.minimum(longest_shortage / T, 1)), low, 45)
        return zoom(lambda logit: cost(log_T, logit), low, high, rounds=5)

    return float(zoom(best_split, -30.0, 45.0, rounds=6))


def cheapest_local_review(model, log_Q):
    """For each Q take the best affordable r; return the lowest dip in Q, if there is one."""
    D, A, h, K = model.demand, model.order_cost, model.holding_cost, model.holding_budget
    sigma = model.lead_time_demand.std()
    gamma, beta = model.backorder_fraction, model.order_cost_exponent
    k = gamma * model.backorder_penalty + (1 - gamma) * model.lost_sale_penalty

    def loss(z):
        return sigma * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))

    def holding(Q, z):
        return h * (Q / 2 + gamma * sigma * z + (1 - gamma) * loss(-z))

    def profile(log_Q):
        Q = np.exp(log_Q)
        low, high = np.full(np.shape(Q), -9.0), np.full(np.shape(Q), 20.0)
        for _ in range(60):
            middle = (low + high) / 2
            within = holding(Q, middle) <= K
            low, high = np.where(within, middle, low), np.where(within, high, middle)

        def cost(z):
            return (A * Q**beta + k * loss(z)) * D / Q + holding(Q, z)

        # Where the best r runs off the bottom of the range, the cost is falling without bound.
        lowest = zoom(cost, -9.0, low, rounds=6)
        return np.where((low > -9) & (lowest < cost(-9.0)), lowest, np.nan)

    cost = profile(log_Q)
    dips = np.flatnonzero((cost[1:-1] < cost[:-2]) & (cost[1:-1] < cost[2:]))
    found = [
        optimize.minimize_scalar(lambda x: float(profile(x)), log_Q[i : i + 3].tolist()).fun
        for i in dips
    ]
    return min(found, default=None)
