"""Networks whose supplies are not simply given: some may stay unused, or they are as large as the arcs allow."""

import numpy as np
from attrs import evolve, frozen

from ..._model.boxes import NEVER, Box, Ints, Mask
from ..._model.errors import Infeasible, Unbounded
from ..._model.family import Ray
from ..._model.messages import listing
from .family import Network


class PlainNetwork(Network):
    takes_any_weights = True


class _SurplusNetwork(PlainNetwork):
    """The last node takes what is left over, by an arc from each node that supplies."""

    def unpriced(self) -> Mask:
        return self.head == len(self.supply) - 1


@frozen(eq=False, slots=False)
class _NoMaximum(PlainNetwork):
    """No amount from the source to the target gives a flow, and `open_ended` can say why."""

    open_ended: Network

    def infeasible(self) -> Infeasible:
        return self.open_ended.infeasible()


def _with_arcs(network: Network, tail: Ints, head: Ints, capacity: Ints) -> tuple[Ints, Ints, Box]:
    box = Box(np.append(network.box.lower, 0 * capacity), np.append(network.box.upper, capacity))
    return np.append(network.tail, tail), np.append(network.head, head), box


def with_surplus(network: PlainNetwork) -> PlainNetwork:
    supply = network.supply
    if (surplus := supply.sum()) <= 0:
        return network
    suppliers = np.flatnonzero(supply > 0)
    tail, head, box = _with_arcs(network, suppliers, np.full_like(suppliers, len(supply)), supply[suppliers])
    return _SurplusNetwork(tail, head, np.append(supply, -surplus), box, [*network.names, "(unused supply)"])


def at_maximum(network: PlainNetwork, source: int, target: int) -> PlainNetwork:
    """The network in which `source` sends as much to `target` as it can. Only the other nodes keep their demands."""
    supply = network.supply.copy()
    supply[[source, target]] = 0
    supply[target] = -supply.sum()
    # An arc back earns 1 for each unit. Lower bounds can make the most negative, which takes an arc forward.
    ends = np.array([target, source])
    tail, head, box = _with_arcs(network, ends, ends[::-1], np.array([NEVER, NEVER]))
    open_ended = Network(tail, head, supply, box, network.names)
    try:
        optimum = open_ended.cheapest(np.append(np.zeros_like(network.tail), [-1, 1]), box)
    except Ray as ray:
        following = dict(zip(tail[ray.direction.elements].tolist(), head[ray.direction.elements].tolist(), strict=True))
        path = [source]
        while path[-1] != target:
            path.append(following[path[-1]])
        nodes = listing([network.names[node] for node in path], most=20)
        raise Unbounded(f"there is no maximum flow: no arc of the path {nodes} has a capacity") from None
    if optimum is None:
        return _NoMaximum(network.tail, network.head, supply, network.box, network.names, open_ended)
    back, forward = optimum.certificate.flow[len(network.tail) : len(tail)]
    supply[ends] += forward - back, back - forward
    return evolve(network, supply=supply)
