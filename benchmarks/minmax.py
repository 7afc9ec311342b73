"""Seconds to a proved min-max optimum, beside HiGHS and CP-SAT."""

from collections.abc import Iterator, Sequence

import mo_stream as mo

from .contests import PEERS, RATIO_COLUMNS, Contest, contest_row, own_run, peer_runs
from .instances import LUMPY_CLASSES, MINMAX_CLASSES, InstanceClass
from .models import model_of
from .table import Row, Table, Target
from .timing import Settings, once, warm

LIMIT, QUICK_LIMIT, LUMPY_LIMIT, RANKING_LIMIT = 40, 5, 10, 2
COLUMNS = ("solve", "ranking", *PEERS)
EACH, OVERALL, ALL_LUMPY = Target(1, 10), Target(150, 300), Target(10, 100)
CORE_FAMILIES = {"assignments", "flows", "trees", "paths"}


def _contests(kind: InstanceClass, seeds: range, limit: float, full: bool) -> Iterator[Contest]:
    order = list(PEERS)
    for seed in seeds:
        made = kind.make(seed)
        solving = warm(lambda made=made: mo.solve(kind.problem(made), time_limit=limit))
        ranking = once(lambda made=made: mo.solve(kind.problem(made), method="ranking", time_limit=RANKING_LIMIT))
        runs = {"solve": own_run(*solving, limit), "ranking": own_run(*ranking, RANKING_LIMIT)}
        yield Contest(runs | peer_runs(*model_of(kind.family, made), order, limit, full))


def _rows(settings: Settings, classes: Sequence[InstanceClass], limit: float, full: bool) -> Iterator[Row]:
    is_lumpy, pooled = classes is LUMPY_CLASSES, []
    for kind in classes:
        if settings.wants(kind.name):
            contests = list(_contests(kind, settings.seeds, QUICK_LIMIT if settings.quick else limit, full))
            pooled += contests if is_lumpy or kind.family in CORE_FAMILIES else []
            yield contest_row(kind.name, contests, COLUMNS, EACH)
    if not settings.only:
        name = "**all**" if is_lumpy else "**all assignments, flows, trees and paths**"
        yield contest_row(name, pooled, COLUMNS, ALL_LUMPY if is_lumpy else OVERALL)


def table(settings: Settings, full: bool) -> Table:
    title = "Min-max: seconds to a proved optimum, as geometric means"
    return Table(title, ("Class", *COLUMNS, *RATIO_COLUMNS), _rows(settings, MINMAX_CLASSES, LIMIT, full))


def lumpy_table(settings: Settings, full: bool) -> Table:
    title = "Lumpy costs: seconds to a proved optimum, as geometric means"
    return Table(title, ("Class", *COLUMNS, *RATIO_COLUMNS), _rows(settings, LUMPY_CLASSES, LUMPY_LIMIT, full))
