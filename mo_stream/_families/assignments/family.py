"""The assignments of a matrix.

The min-max search takes them as a network, in which each row sends a unit and each column takes one. A further node,
the pool, takes the unit of an unmatched row and serves the unmatched columns.
"""

from functools import cached_property

import numpy as np
from attrs import frozen

from ..._model.boxes import Box, Ints, Mask
from ..._model.errors import Infeasible
from ..._model.family import Optimum, Ranker
from ..._model.messages import listing
from ..._model.walks import Census, Scenarios
from ..flows.family import NetworkFamily
from .best import Seats
from .census import census_of
from .pairs import Pairs
from .second_best import Chains


@frozen(eq=False, slots=False)
class Bipartite(NetworkFamily):
    pairs: Pairs

    takes_any_weights = takes_censuses = uncapped = True
    names = ()

    @property
    def weight_limit(self) -> int:
        return self.pairs.weight_limit

    def start_ranking(self, weights: Ints) -> Optimum | None:
        usage = (seats := Seats(self.pairs, weights)).solve()
        return None if usage is None else Optimum(usage, None, seats)

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return Chains(first.certificate)

    def census(self, optimum: Optimum, scenarios: Scenarios, slack: int) -> Census:
        network = self.balances(optimum)
        assert network is not None
        return census_of(network, optimum.usage, scenarios, slack)

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        pairs, pool = self.pairs, self.pairs.height + self.pairs.width
        row, column = pairs.places()
        tail = np.concatenate([row, np.arange(pairs.spare_rows), np.full(pairs.spare_columns, pool)])
        head = np.concatenate([column, np.full(pairs.spare_rows, pairs.width), np.arange(pairs.spare_columns)])
        return tail, head + pairs.height

    @cached_property
    def tail(self) -> Ints:
        return self._ends[0]

    @cached_property
    def head(self) -> Ints:
        return self._ends[1]

    @cached_property
    def supply(self) -> Ints:
        height, width = self.pairs.height, self.pairs.width
        return np.concatenate([np.ones(height, np.int64), np.full(width, -1), [width - height]])

    @cached_property
    def box(self) -> Box:
        return Box.binary(np.append(np.ones(self.pairs.count, bool), self.pairs.spares_allowed()))

    def unpriced(self) -> Mask | None:
        return None if self.pairs.priced else np.arange(len(self.tail)) >= self.pairs.count

    def infeasible(self) -> Infeasible:
        """Names a set that breaks Hall's condition."""
        rows, columns = self.pairs.rows, self.pairs.columns
        starved = np.zeros(len(self.supply), bool)
        starved[self.starved_nodes()] = True
        inside = ~starved if starved[-1] else starved
        found = [
            ("rows", [rows[row] for row in np.flatnonzero(inside[: len(rows)]).tolist()]),
            ("columns", [columns[column] for column in np.flatnonzero(inside[len(rows) : -1]).tolist()]),
        ]
        (side, needy), (other, partners) = found if starved[-1] else reversed(found)
        only = f"only the {other} {listing(partners)}" if partners else f"no {other}"
        return Infeasible(f"there is no complete assignment: the {side} {listing(needy)} can be matched with {only}")
