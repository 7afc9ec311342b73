"""The λ that gives the best lower bound: the Lagrangian dual, solved by cutting planes over the family's solver."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from .._model.boxes import Box, Floats
from .._model.costs import TOLERANCE, Costs
from .._model.errors import InvalidInput, Unbounded
from .._model.family import Family, Ray
from .._support.usage import Usage
from .matrix_game import MatrixGame
from .priced import priced_prober
from .probes import Probe, prober
from .weights import simplified

_MOST_ROUNDS = 5000
_MOST_PRICED_ROUNDS = 200  # hundreds of prices settle far sooner in the walks
_CONVERGED = 1e-12
_MODEST_AMOUNT = 1000


def best_lambda(family: Family, costs: Costs) -> Sequence[Any]:
    return reduce(better_probe, ascend(family, costs, family.box)).lam


def better_probe(earlier: Probe, later: Probe) -> Probe:
    """Of equal bounds, the later is the one that the cutting planes have settled on."""
    return later if later.bound >= earlier.bound else earlier


def ascend(
    family: Family, costs: Costs, box: Box, start: Sequence[Any] | None = None, *, polish: bool = True
) -> Iterator[Probe]:
    """Probes whose best bound converges to the dual's optimum. Raises `Unbounded` if g is.

    With `polish`, the last probe is at the optimal λ in simple fractions, where it has that form.
    With side constraints, `box` must be finite, and `Unmet` is raised if their prices show that it has no solution.
    """
    count, sides = costs.scenario_count, costs.sides
    probe, row_count = (priced_prober if sides else prober)(family, costs, box), count + len(sides or ())
    best, rays = _first_bounded(probe, costs, start or (Fraction(1, count),) * count)
    yield best
    if row_count == 1:
        return
    origin = max(best.totals)
    # Columns grow with the amounts. Side rows are scaled less, since the game may break them by a share of that.
    span = max(float((box.upper - box.lower).max(initial=0)) / _MODEST_AMOUNT, 1) if sides else 0
    scale = max(float(origin - best.bound), costs.largest * span) or 1.0
    units = sides and sides.units * span**0.75
    game = MatrixGame(count, costs.values.shape[1], float(best.bound - origin), scale, units)

    def column_of(found: Probe) -> Floats:
        column = np.array([total - origin for total in found.totals], np.float64)
        return np.concatenate([column, sides.excess(found.optimum.usage)]) if sides else column

    columns = [(_ray_column(costs, ray, scale), True) for ray in rays]
    columns.append((column_of(best), False))
    firmest = 0.0 if row_count == 2 else max(0.5, 1 - 1.5 / row_count**0.5)
    pull, seen = firmest, set()
    for _ in range(_MOST_PRICED_ROUNDS if sides else _MOST_ROUNDS):
        for column, is_ray in columns:
            game.add_column(column, is_ray)
        value, game_lam = game.play()
        if not value - float(best.bound - origin) > _CONVERGED * scale:
            break
        # Probing between the best λ so far and the game's own keeps λ from swinging from side to side.
        lam = (1 - pull) * game_lam + pull * np.concatenate([best.weights.lam, best.prices])
        try:
            found = probe(lam)
        except Ray as ray:
            columns = [(_ray_column(costs, ray.direction, scale), True)]
            cuts = columns[0][0] @ game_lam < -_CONVERGED * scale
        else:
            yield found._replace(ceiling=Fraction(value) + origin)
            best = max(best, found, key=lambda probe: probe.bound)
            columns = [(column_of(found), False)]
            cuts = game.cost_of(columns[0][0]) < value - _CONVERGED * scale
        # A column that comes again only seems to cut, by rounding.
        cuts = cuts and columns[0][0].tobytes() not in seen
        seen.add(columns[0][0].tobytes())
        if not cuts and not pull:
            break
        pull = firmest if cuts else max(3 * pull - 2, 0.0)
    if polish and value == value:
        yield from _polished(probe, game_lam.tolist())


def _polished(probe: Callable[[Sequence[Any]], Probe], lam: Sequence[float]) -> Iterator[Probe]:
    try:
        yield probe(simplified([share if share > 1e-14 else 0 for share in lam], 1e-12))
    except Ray:
        return


def _ray_costs(costs: Costs, direction: Usage) -> list[Any]:
    return costs.without_offsets().of(direction)


def _ray_column(costs: Costs, direction: Usage, scale: float) -> Any:
    column = np.array(_ray_costs(costs, direction), np.float64)
    return column * (scale / (np.abs(column).max() or 1.0))


def _first_bounded(
    probe: Callable[[Sequence[Any]], Probe], costs: Costs, lam: Sequence[Any]
) -> tuple[Probe, list[Usage]]:
    """A probe at some λ under which no ray is negative, and the rays met.

    There may be just one such λ, so this part is exact. If there is none, a mix of rays improves every scenario.
    """
    rays: dict[bytes, Ray] = {}
    while True:
        try:
            return probe(lam), [ray.direction for ray in rays.values()]
        except Ray as ray:
            if costs.scenario_count == 1:
                raise Unbounded(str(ray)) from None
            if rays.setdefault(ray.direction.identity(), ray) is not ray:
                if costs.exact:
                    raise InvalidInput(
                        f"the λ that would keep h bounded has more digits than the limit for costs this large: {ray}"
                    ) from None
                raise Unbounded(f"{ray}, by more than the tolerance of {TOLERANCE} allows for") from None
        met = list(rays.values())
        value, lam, shares = _exact_game([_ray_costs(costs, ray.direction) for ray in met])
        if value < 0 and (costs.exact or -value > 2.0**-50 * costs.largest):
            causes = _listed(ray for ray, share in zip(met, shares, strict=True) if share)
            raise Unbounded(f"every scenario can be improved at once and without end: {causes}")


def lambda_against(costs: Costs, directions: Sequence[Usage]) -> Sequence[Any] | None:
    """The λ under which the cheapest of some rays is dearest; None if one is negative under every λ."""
    value, lam, _ = _exact_game([_ray_costs(costs, direction) for direction in directions])
    return lam if value >= 0 else None


def _listed(rays: Iterable[Ray]) -> str:
    """Cycles that differ only in parallel arcs have the same description."""
    causes = list(map(str, rays))
    return "; ".join(dict.fromkeys(causes)) + " in some scenario; it takes several such cycles" * (len(causes) > 1)


def _exact_game(columns: list[list[Any]]) -> tuple[Fraction, list[Fraction], list[Fraction]]:
    """The value of the game of `matrix_game` in fractions, the best λ, and the best mix of the columns."""
    costs = np.array([[Fraction(cost) for cost in column] for column in columns], dtype=object).T
    height, width = costs.shape
    shift = 1 - costs.min()
    table = np.full((height + 1, width + 1), Fraction(1), dtype=object)
    table[:-1, :-1], table[-1, :-1], table[-1, -1] = costs + shift, Fraction(-1), Fraction(0)
    basic, nonbasic = list(range(width, width + height)), list(range(width))
    while improving := [index for index in range(width) if table[-1, index] < 0]:
        entering = min(improving, key=nonbasic.__getitem__)  # Bland's rule, against cycling
        rows = (row for row in range(height) if table[row, entering] > 0)
        leaving = min((table[row, -1] / table[row, entering], basic[row], row) for row in rows)[2]
        pivot, column = table[leaving, entering], table[:, entering].copy()
        table[:, entering], table[leaving, entering], column[leaving] = Fraction(0), Fraction(1), Fraction(0)
        table[leaving] /= pivot
        table -= np.outer(column, table[leaving])
        basic[leaving], nonbasic[entering] = nonbasic[entering], basic[leaving]
    value = 1 / table[-1, -1]
    prices, amounts = dict(zip(nonbasic, table[-1], strict=False)), dict(zip(basic, table[:, -1], strict=False))
    lam = [prices.get(width + row, 0) * value for row in range(height)]
    return value - shift, lam, [amounts.get(index, 0) * value for index in range(width)]


def improving_ray(family: Family, costs: Costs) -> str | None:
    """Describes rays whose mix improves some scenario and worsens none, if there are such.

    There are none exactly if h is bounded under a λ without zeros, and then under the λ whose least share is largest.
    """
    probe, count = prober(family, costs, family.box), costs.scenario_count
    rays: dict[bytes, Ray] = {}
    floor, lam = Fraction(1, count), [Fraction(1, count)] * count
    while floor > 2.0**-200:
        try:
            probe(lam)
            return None
        except Ray as ray:
            if rays.setdefault(ray.direction.identity(), ray) is not ray:
                return None  # only the rounding of λ makes it negative
        columns = [list(map(Fraction, _ray_costs(costs, ray.direction))) for ray in rays.values()]
        while floor > 2.0**-200:
            lifted = [[floor * sum(column) + (1 - count * floor) * cost for cost in column] for column in columns]
            value, shares, _ = _exact_game(lifted)
            if value >= 0:
                lam = [floor + (1 - count * floor) * share for share in shares]
                break
            floor = floor / 2 if floor > 2.0**-12 else floor * floor
    return _listed(rays.values())
