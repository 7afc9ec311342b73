"""One machine for each job: the bases of a partition matroid whose blocks are the jobs."""

from collections.abc import Sequence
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
from .makespan import least_makespan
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
        jobs = [self.matroid.names[job] for job in self._homeless_jobs().tolist()]
        return Infeasible(f"every machine is forbidden for the job{'s' * (len(jobs) > 1)} {listing(jobs)}")

    def _homeless_jobs(self) -> Ints:
        return np.flatnonzero(np.bincount(self.tail, minlength=self.matroid.rank) == 0)

    def own_search(self, costs: Costs) -> Findings | None:
        if not len(self.tail) or len(self._homeless_jobs()):
            return None
        shop = Shop.of(self.tail, self.machine, costs)
        return shop and least_makespan(shop)
