import mo_stream as mo

from . import Case
from .flows import all_amounts, expected, network


def case(draw, setting):
    net = network(draw, setting, sizes=(3, 4, 2, 5))
    flows = [(expected(net, x), left[0]) for x, left in all_amounts(net) if not any(left[2:])]
    flows = [(flow, sent) for flow, sent in flows if not any(setting.forbidden in costs for costs, _ in flow.terms)]
    most = max((sent for _, sent in flows), default=None)
    return Case(mo.Flows(net, source=0, target=1, **setting.options), [flow for flow, sent in flows if sent == most])
