from itertools import product

from hypothesis import strategies as st

import mo_stream as mo

from . import Case, Expected


def case(draw, setting):
    """Each machine is a scenario. Jobs and machines often have twins, which the search must not lose."""
    machines, negative = setting.scenarios, draw(st.integers(0, 5)) == 3
    count = draw(st.sampled_from([3, 2, 1] if machines > 3 else [4, 3, 5, 2, 1]))
    rows = [setting.cost(draw, negative=negative) for _ in range(count)]
    like = [draw(st.sampled_from([machine, 0])) for machine in range(machines)]
    rows = [rows[draw(st.sampled_from([job, job, 0]))] for job in range(count)]
    times = [[row[machine] for machine in like] for row in rows]
    if draw(st.integers(0, 3)) == 2:
        times = [[row[0]] * machines for row in times]
        problem = mo.Schedules([row[0] for row in times], machines, **setting.options)
    else:
        problem = mo.Schedules(times, **setting.options)
    candidates = []
    for choice in product(range(machines), repeat=count):
        pairs = list(enumerate(choice))
        terms = [(tuple(times[job][own] if q == own else 0 for q in range(machines)), 1) for job, own in pairs]
        candidates.append(Expected(dict.fromkeys(pairs, 1), terms))
    return Case(problem, candidates)
