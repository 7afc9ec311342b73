"""One machine for each job: the bases of a partition matroid whose blocks are the jobs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._model.boxes import Box, Ints
from ..._model.costs import Costs
from ..._model.errors import Infeasible
from ..._model.family import Findings
from ..._model.messages import listing
from ..bases.independence import Blocks
from ..bases.partition_bases import BlockBases
from .makespan import by_makespan
from .shop import Shop


@frozen(eq=False, slots=False)
class Placements(BlockBases):
    """Element e puts the job tail[e] on machine[e]. The elements are in the order of job, then machine."""

    machine: Ints

    @classmethod
    def of_pairs(cls, job: Ints, machine: Ints, jobs: Sequence[Any]) -> "Placements":
        blocks = Blocks(job, np.ones(len(jobs), np.int64), jobs, len(jobs))
        bases = BlockBases.of(blocks, Box.binary(np.ones(len(job), bool)))
        return cls(job, bases.head, bases.supply, bases.box, (), blocks, machine)

    def infeasible(self) -> Infeasible:
        jobs = [self.matroid.names[job] for job in self._jobs_without(slice(None)).tolist()]
        return Infeasible(f"every machine is forbidden for the job{'s' * (len(jobs) > 1)} {listing(jobs)}")

    def _jobs_without(self, elements: Ints | slice) -> Ints:
        return np.flatnonzero(np.bincount(self.tail[elements], minlength=self.matroid.rank) == 0)

    def has_own_search(self, costs: Costs) -> bool:
        return True

    def own_search(self, costs: Costs, box: Box, wanted: Callable[[], Any]) -> Findings | None:
        is_forced = np.bincount(self.tail, box.lower, self.matroid.rank) > 0
        elements = np.flatnonzero(np.where(is_forced[self.tail], box.lower, box.upper))
        if not len(elements) or len(self._jobs_without(elements)):
            return None
        shop = Shop.of(elements, self.tail[elements], self.machine[elements], costs)
        return None if shop is None else by_makespan(shop, wanted)
