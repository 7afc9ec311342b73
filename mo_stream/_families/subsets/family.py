"""The subsets of one size."""


from attrs import frozen

from ..._model.errors import Infeasible
from ..bases.partition_bases import BlockBases


@frozen(eq=False, slots=False)
class Selection(BlockBases):
    def infeasible(self) -> Infeasible:
        total, allowed = len(self.tail), int(self.box.upper.sum())
        limit = f"there are only {total}" if allowed == total else f"only {allowed} of the {total} are not forbidden"
        return Infeasible(f"no subset has {self.supply[0]} elements: {limit}")
