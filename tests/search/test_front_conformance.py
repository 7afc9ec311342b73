"""The front of every family, against brute force, by each of its sources alone."""

import math
from itertools import pairwise
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mo_stream as mo
from mo_stream._search.fronts import pareto, zone_search

from ..cases import KINDS, identity, truths


def no_ranking(self, slot):
    yield
    return self._hull.facing(self._zones.clipped([slot])[0])


def idle_after_first(family, archive, by_zones=pareto._by_zones):
    for work, points in by_zones(family, archive):
        yield math.inf if archive.taken else work, points


WAYS = {
    "as it is": lambda: mock.patch.object(pareto, "_MANY_SCENARIOS", pareto._MANY_SCENARIOS),
    "small bands": lambda: mock.patch.multiple(zone_search, _FIRST_BAND=2, _MOST_WATCHED=1, _MANY_TIES=1),
    "searches": lambda: mock.patch.object(zone_search.ZoneSearch, "_rank_toward", no_ranking),
    "order of g": lambda: mock.patch.multiple(pareto, _MANY_SCENARIOS=2, _by_zones=idle_after_first),
}


@pytest.mark.parametrize("family", KINDS)
@settings(max_examples=settings().max_examples // 3)
@given(data=st.data())
def test_the_front_is_that_of_brute_force(family, data):
    truth = data.draw(truths(family))
    if not truth.f:
        with pytest.raises(mo.Infeasible):
            next(mo.rank_pareto(truth.problem))
        return

    def covers(one, other):
        return all(truth.sign * (a - b) <= truth.tolerance for a, b in zip(one, other, strict=True))

    has_labels = family.startswith("paths") and data.draw(st.booleans())
    labelling = type(truth.problem._family).labelling if has_labels else lambda *_: None
    way = WAYS[data.draw(st.sampled_from(list(WAYS)))]
    with way(), mock.patch.object(type(truth.problem._family), "labelling", labelling):
        solutions = list(mo.rank_pareto(truth.problem))
    points, vectors = [truth.f[identity(solution)] for solution in solutions], set(truth.f.values())
    assert all(all(map(truth.close, solution.f, f)) for solution, f in zip(solutions, points, strict=True))
    assert all(any(covers(point, f) for point in points) for f in vectors)
    assert all(covers(point, f) for point in points for f in vectors if covers(f, point))
    assert all(sum(covers(other, point) for other in points) == 1 for point in points)
    assert [s.rank for s in solutions] == list(range(1, len(solutions) + 1))
    assert all(truth.sign * earlier.g <= truth.sign * later.g for earlier, later in pairwise(solutions))
