"""A stronger bound for a network of 0/1 elements whose side rows are small knapsacks, as in generalised assignment.

A price on a row treats its elements as divisible. Here the nodes get prices in its place, and each knapsack is packed
with whole elements at the profits that those give. No solution has more profit in a row than that, which is a further
row. The search for node prices only decides how good the new rows are; they hold whatever it finds.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from attrs import evolve

from .._model.boxes import NEVER, Box, Floats, Ints
from .._model.family import Balances, Family
from .._model.sides import Row, Sides
from .._ranking.priced import priced_prober
from .._ranking.probes import Probe
from .knapsacks import Knapsacks
from .stages import Stage

_MOST_CELLS = 2_000_000
_MOST_STEPS, _STEPS_AT_ONCE, _PATIENCE = 600, 50, 15
_PROFIT_DIGITS = 2**20


class Packing(NamedTuple):
    """Side rows that share no element, with their free elements one row after another."""

    rows: list[int]
    elements: Ints
    weights: Ints
    starts: Ints
    knapsacks: Knapsacks


def _packing_of(sides: Sides, prices: Floats, box: Box) -> Packing | None:
    is_taken, cells, chosen = np.zeros(len(box.lower), bool), 0, []
    for number in np.argsort(-prices, kind="stable").tolist():
        row = sides.rows[number]
        free = (box.lower < box.upper)[row.elements]
        if not row.exact or not free.any() or row.weights[free].min() <= 0 or is_taken[row.elements[free]].any():
            continue
        room = row.limit - row.total(box.lower)
        if 0 <= room * int(free.sum()) <= _MOST_CELLS - cells:
            cells, is_taken[row.elements[free]] = cells + room * int(free.sum()), True
            chosen.append((number, row.elements[free], row.weights[free], room))
    if not chosen:
        return None
    rows, elements, weights, rooms = zip(*chosen, strict=True)
    starts, joined = np.cumsum([0, *map(len, elements)], dtype=np.int64), np.concatenate(weights, dtype=np.int64)
    knapsacks = Knapsacks(starts, joined, np.array(rooms, np.int64))
    return Packing(list(rows), np.concatenate(elements), joined, starts, knapsacks)


def _best_profits(
    packing: Packing, balances: Balances, costs: Floats, box: Box, gap: float
) -> Generator[None, None, Floats]:
    """Subgradient steps on the node prices, each of which keeps some of the last one's direction."""
    (tail, head, supply, _), size = balances, len(balances.supply)
    prices, direction, best, best_prices, stale = np.zeros(size), np.zeros(size), -np.inf, np.zeros(size), 0
    for step in range(_MOST_STEPS):
        priced = costs + prices[tail] - prices[head]
        amounts = np.where(priced < 0, box.upper, box.lower).astype(np.float64)
        amounts[packing.elements] = packing.knapsacks.pack(-priced[packing.elements])[1]
        if (value := float(priced @ amounts - prices @ supply)) > best:
            best, best_prices, stale = value, prices, 0
        elif (stale := stale + 1) == _PATIENCE:
            gap, stale = gap * 0.6, 0
        slope = np.bincount(tail, amounts, size) - np.bincount(head, amounts, size) - supply
        direction = slope + 0.6 * direction
        if not slope.any() or not direction.any():
            break
        prices = prices + direction * (best + gap - value) / max(direction @ direction, slope @ slope)
        if step % _STEPS_AT_ONCE == 0:
            yield
    return (best_prices[head] - best_prices[tail] - costs)[packing.elements].clip(0)


def with_knapsack_rows(
    family: Family, stage: Stage, probe: Probe, gap: float
) -> Generator[None, None, tuple[Stage, Probe] | None]:
    """The stage with further side rows that all its solutions meet, and a probe that is better by some of `gap`."""
    sides, box, unit = stage.costs.sides, stage.box, float(probe.weights.unit)
    if sides is None or box.lower.min(initial=0) < 0 or box.upper.max(initial=0) > 1:
        return None
    if (balances := family.balances(probe.optimum)) is None or not (packing := _packing_of(sides, probe.prices, box)):
        return None
    costs, prices, lengths = balances.reduced.astype(np.float64) * unit, probe.prices.copy(), np.diff(packing.starts)
    costs[packing.elements] -= np.repeat(prices[packing.rows], lengths) * packing.weights
    profits = yield from _best_profits(packing, balances, costs, box, gap)
    if not (price := profits.max() / _PROFIT_DIGITS) > 0:
        return None
    whole, prices[packing.rows] = np.rint(profits / price), 0
    parts = (np.split(array, packing.starts[1:-1]) for array in (packing.elements, whole.astype(np.int64)))
    rows = [
        Row(elements[weights > 0], weights[weights > 0], int(most), sides.rows[number].name)
        for number, most, elements, weights in zip(packing.rows, packing.knapsacks.pack(whole)[0], *parts, strict=True)
    ]
    stage = stage._replace(costs=evolve(stage.costs, sides=Sides(sides.element_count, (*sides.rows, *rows))))
    better = priced_prober(family, stage.costs, box)([*probe.weights.lam, *prices, *[price] * len(rows)])
    if better.bound < probe.bound + gap / 8 or better.optimum.penalty is None:
        return None
    # Where an element is in or out against its knapsack's choice, that row is short of its limit by the loss.
    losses = np.zeros((2, len(box.lower)), np.int64)
    scale = better.prices[-1] / float(better.weights.unit) * (1 - 1e-12)
    losses[:, packing.elements] = np.minimum(packing.knapsacks.losses(whole) * scale, NEVER // 4)
    leaving, staying = np.where(better.optimum.usage.dense(len(box.lower)) > 0, losses, losses[::-1])
    penalty = np.minimum(better.optimum.penalty + leaving, NEVER)
    return stage, better._replace(optimum=better.optimum._replace(penalty=penalty), staying=staying)
