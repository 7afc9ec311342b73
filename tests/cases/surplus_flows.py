from hypothesis import strategies as st

import mo_stream as mo

from . import Case
from .flows import all_amounts, expected, network


def case(draw, setting):
    net = network(draw, setting)
    for node in net:
        net.nodes[node]["demand"] -= draw(st.sampled_from([0, 1, 2, 0]))
    demands = [demand for _, demand in net.nodes(data="demand")]
    candidates = [
        expected(net, x)
        for x, left in all_amounts(net)
        if all(min(demand, 0) <= rest <= 0 for demand, rest in zip(demands, left, strict=True))
    ]
    return Case(mo.Flows(net, surplus=True, **setting.options), candidates)
