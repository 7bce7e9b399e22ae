"""The optimality conditions of the (Q, r) model, reduced to one equation in r and solved.

For each r, the order quantity that goes with it is the smaller of two: the one for which r is the
best reorder point, and the one that spends the budget exactly. Along that curve, the cost has a
local minimum wherever the pressure of ``_balance`` rises through 1 as r rises.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from invbook.models.inputs import Array
from invbook.models.lead_time_demand import Demand, NormalDemand, Tail, normal_tail
from invbook.models.roots import rising_root, take


class Item(NamedTuple):
    """A block of items, in the book's symbols."""

    D: Array
    A: Array
    h: Array
    k: Array  # γk_b + (1 − γ)kₗ, the mean penalty for a unit short
    gamma: Array
    beta: Array
    K: Array
    sigma: Array  # used for normal demand only


def stock_at_delivery(item: Item, safety_stock: Array, tail: Tail) -> Array:
    """r − μ + (1 − γ)n(r), the mean net stock just before an order arrives."""
    return item.gamma * safety_stock + (1 - item.gamma) * tail.leftover


def affordable_quantity(item: Item, safety_stock: Array, tail: Tail) -> Array:
    """The Q that spends the holding budget exactly."""
    return 2 * (item.K / item.h - stock_at_delivery(item, safety_stock, tail))


def order_quantity(item: Item, safety_stock: Array, tail: Tail) -> tuple[Array, Array]:
    """The best Q for a reorder point, and the budget's multiplier λ.

    They satisfy (1 + λ)hQ²/2 = (1 − β)AD·Q^β + kD·n(r).
    """
    D, A, h, k, _, beta, _, _ = item
    ordering, shortage = 2 * (1 - beta) * A * D / h, 2 * k * D * tail.shortage / h
    if beta.any():
        start = np.maximum(np.log(ordering) / (2 - beta), np.log(shortage) / 2)
        free = np.exp(rising_root(_excess, start, _Terms(ordering, shortage, beta), longest_step=9))
    else:
        free = np.sqrt(ordering + shortage)
    Q = np.minimum(free, affordable_quantity(item, safety_stock, tail))
    return Q, np.where(Q < free, np.maximum((ordering * Q**beta + shortage) / Q**2 - 1, 0), 0)


class _Terms(NamedTuple):
    ordering: Array
    shortage: Array
    beta: Array


def _excess(log_Q: Array, terms: _Terms) -> tuple[Array, Array]:
    ordering = terms.ordering * np.exp(terms.beta * log_Q)
    both = ordering + terms.shortage
    return 2 * log_Q - np.log(both), 2 - terms.beta * ordering / both


def best_safety_stock(item: Item, demand: Demand) -> Array:
    """r − μ at each item's cheapest local minimum, or NaN where there is none."""
    safety_stock, searched = np.full(item.D.shape, np.nan), item.k > 0
    if isinstance(demand, NormalDemand):
        safety_stock = _solve_normal(item)
        searched &= np.isnan(safety_stock) & (item.sigma > 0)
    if searched.any():
        safety_stock[searched] = _scan(item, demand, np.flatnonzero(searched))
    return safety_stock


def _solve_normal(item: Item) -> Array:
    """Newton's method. Normal demand has at most one local minimum, so any it finds will do."""
    D, A, h, k, gamma, beta, K, sigma = item
    # Start at the policy for certain demand, which is also the answer when σ = 0.
    ordering = 2 * (1 - beta) * A * D
    Q = np.minimum((ordering / h) ** (1 / (2 - beta)), 2 * K / h)
    odds = ordering * Q ** (beta - 1) / (k * D)
    possible = (gamma * odds < 1) & (k > 0)
    z = np.minimum(-special.ndtri(odds / (1 + (1 - gamma) * odds)), K / (2 * h * sigma))
    start = np.where(possible & (sigma > 0), z, np.nan)
    z = rising_root(_log_pressure, start, item, longest_step=1, iterations=12)
    return np.where(possible & (sigma == 0), 0, sigma * z)


class _Balance(NamedTuple):
    pressure: Array  # what a larger Q saves, over what it costs
    Q: Array
    binding: Array  # whether the budget set Q
    ordering_share: Array  # of the saving; the rest comes from shortages
    carried: Array  # the share of one more unit of r that stays in stock


def _balance(item: Item, safety_stock: Array, tail: Tail) -> _Balance:
    D, A, h, k, gamma, beta, _, _ = item
    carried = gamma + (1 - gamma) * tail.covered
    worth = k * tail.stockout / carried
    matching = D * worth / h
    Q = np.minimum(matching, np.maximum(affordable_quantity(item, safety_stock, tail), 0))
    ordering = (1 - beta) * A * Q**beta
    saving = ordering + k * tail.shortage
    return _Balance(2 * saving / (worth * Q), Q, matching > Q, ordering / saving, carried)


def _log_pressure(z: Array, item: Item) -> tuple[Array, Array]:
    """The log of the pressure for normal demand, and its slope in z."""
    tail, density = normal_tail(z, item.sigma)
    pressure, Q, binding, share, carried = _balance(item, item.sigma * z, tail)
    # The rates at which the logs of three quantities fall as z rises.
    worth_falls = density / (tail.stockout * carried)
    Q_falls = np.where(binding, 2 * item.sigma * carried / Q, worth_falls)
    shortage_falls = item.sigma * tail.stockout / tail.shortage
    saving_falls = share * item.beta * Q_falls + (1 - share) * shortage_falls
    return np.log(pressure), worth_falls + Q_falls - saving_falls


def _scan(item: Item, demand: Demand, which: Array) -> Array:
    """Bracket every local minimum on a grid of quantiles, refine each, and keep the cheapest."""
    from scipy.optimize import elementwise  # Slow to import, and most problems never need it.

    def tilt(item: Item, safety_stock: Array, tail: Tail) -> Array:
        """The pressure mapped onto [−1, 1], since it is 0/0 at the ends of a distribution."""
        pressure = _balance(item, safety_stock, tail).pressure
        return np.where(np.isnan(pressure), np.sign(tail.covered - 0.5), 1 - 2 / (1 + pressure))

    def tilt_at(safety_stock: Array, items: Array) -> Array:
        items = items.astype(int)
        return tilt(take(item, items), safety_stock, demand.tail(safety_stock, items))

    x, tails = demand.grid(which)
    y = tilt(take(item, which[:, None]), x, tails)
    row, at = np.nonzero((y[:, :-1] < 0) & (y[:, 1:] >= 0))
    low, high = x[row, at], x[row, at + 1]

    # A minimum about to vanish can hide between two grid points, in a dip that stays above zero.
    middle = y[:, 1:-1]
    dip, at = np.nonzero((middle >= 0) & (middle < y[:, :-2] - 1e-12) & (middle <= y[:, 2:]))
    if dip.size:
        bracket = x[dip, at], x[dip, at + 1], x[dip, at + 2]
        bottom = elementwise.find_minimum(tilt_at, bracket, args=(which[dip],))
        hidden = bottom.f_x < 0
        row = np.append(row, dip[hidden])
        low, high = np.append(low, bottom.x[hidden]), np.append(high, bracket[2][hidden])

    best = np.full(which.size, np.nan)
    if row.size:
        found = elementwise.find_root(tilt_at, (low, high), args=(which[row],))
        # Rounding can move a root that lies on a grid point just outside its bracket.
        nearer_end = np.where(np.abs(found.f_bracket[0]) < np.abs(found.f_bracket[1]), low, high)
        roots = np.where(found.success, found.x, nearer_end)
        candidates, tail = take(item, which[row]), demand.tail(roots, which[row])
        D, A, h, k, _, beta, _, _ = candidates
        Q = order_quantity(candidates, roots, tail)[0]
        holding = h * (Q / 2 + stock_at_delivery(candidates, roots, tail))
        cost = (A * Q**beta + k * tail.shortage) * D / Q + holding
        cheapest_last = np.argsort(-np.nan_to_num(cost, nan=np.inf))
        best[row[cheapest_last]] = roots[cheapest_last]
    return best
