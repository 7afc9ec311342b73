"""The exact search for solutions of least g. `docs/extending.md` defines the words used here.

The Lagrangian dual gives a bound, a λ and first solutions. Then come rounds. Each guesses a target a little above the
bound, fixes every element that cannot change within it, and sweeps the small core that is left, depth first. A round
that finds nothing proves the target a lower bound, and the next aims higher; one that finds a solution lowers its
target as it goes, and ends with the proof. Rounds grow by a fixed factor in work, so all of them together cost little
more than the last, and memory stays that of one depth-first walk.

The whole proof is one invariant: every solution with g ≤ `Search.cleared` has been offered to the keeper, or is no
better than what the keeper holds. Only `clear` raises that number, and each caller says why it may.
"""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._model.boxes import NEVER, Box
from .._model.family import Family
from .._model.sides import Unmet
from .._ranking.best_lambda import ascend
from .._ranking.probes import Probe
from .._support.usage import Usage
from .censuses import Censuses
from .core import Memory, check_within_reach, core_for, largest_g
from .finite_boxes import finite_box
from .gaps import band_width, first_gap, next_gap
from .halves import Halves
from .keeper import Keeper
from .knapsack_bounds import with_knapsack_rows
from .labelled import Labelled
from .neighbourhoods import Neighbourhoods
from .stages import Stage, levelled, without_huge_costs
from .sweep import Cell, Sweep
from .tallies import tallies_for

if TYPE_CHECKING:
    from concurrent.futures import Executor

_WORK_BEFORE_SENDING = 50_000_000
_WORK_BEFORE_TALLIES = 1_500_000
_TALLIES_ALONE, _TALLIES_TO_PLAIN = 20_000_000, 3
_WORK_BEFORE_KNAPSACKS = 4_000_000
_ANY_G = 10**300
_ROUGH_DUAL = 0.05
_WIDER_CEILING = 2**16


class Search:
    """Offers the solutions of `box` to a keeper, until it has all that it wants or there are no more."""

    def __init__(
        self,
        family: Family,
        keeper: Keeper,
        lam: Sequence[Any] | None = None,
        executor: "Executor | None" = None,
        allowed_gap: Callable[[Any], Any] = lambda g: 0,
        box: Box | None = None,
    ) -> None:
        self.family, self.keeper, self.allowed_gap = family, keeper, allowed_gap
        if box is not None:
            self.box = box
        self._labelled = Labelled(family if box is None else None, keeper)
        self.lam = lam
        """That of the best bound so far."""
        self.cleared: Any = -math.inf
        self.unmet: Unmet | None = None
        """The side constraints that the relaxation has shown to leave no solution."""
        self.work = 0
        self.own_work = 0.0
        """That of the family's own search, which takes turns with this one."""
        self.workers = None
        """Whoever gives an executor cancels its tasks at the end. The steps do not: they are often just dropped, and
        Python discards a Ctrl-C that comes while a dropped generator cleans up."""
        if executor is not None:
            from .workers import Workers

            self.workers = Workers(executor, keeper.costs)

    # These grow with the problem, and label setting may end the search before they are needed.
    @cached_property
    def box(self) -> Box:
        return self.family.box

    @cached_property
    def _memory(self) -> Memory:
        return Memory.blank(self.keeper.costs)

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        return Neighbourhoods(self.family, self.keeper, self._memory.watched)

    @cached_property
    def _halves(self) -> Halves:
        return Halves(self)

    @property
    def target(self) -> Any:
        """The largest g that must still be looked for."""
        target, kept = self.keeper.target, self.keeper.kept
        if kept and (gap := self.allowed_gap(kept[0].g)):
            gap = min(gap, 1e300)
            return min(target, kept[0].g - (math.floor(gap) + 1 if self.keeper.costs.exact else gap * (1 - 1e-6)))
        return target

    @property
    def total_work(self) -> int:
        """What a race with other sources charges it."""
        return self.work + int(self.own_work)

    @property
    def is_done(self) -> bool:
        return self.cleared >= self.target

    def steps(self) -> Generator[None, None, None]:
        """Yields every few milliseconds, and ends when it is done.

        Huge costs would take all the digits of the small ones. So the search goes in stages, each of which looks only
        below a ceiling and leaves out the elements that cost more than that. Nearly always there is just one.
        """
        costs = self.keeper.costs
        try:
            self._labelled.start()
            yield from self._label()
            if self.is_done and self._labelled.has_run:
                return
            if costs.sides is not None:
                self.box = costs.sides.tightened(self.box)
            first = self._first_probe(Stage(costs, self.box, math.inf))
            yield
            g = max(first.totals)
            span = _WIDER_CEILING * (abs(g - first.bound) + costs.step(first.optimum.usage, first.totals))
            while not self.is_done:
                ceiling = g + self._possible(span) if self.target == math.inf else max(self.target, g)
                stage = yield from self._stage_below(ceiling, first)
                yield from self._search_stage(stage)
                self._watch_rows_of(stage)
                span *= _WIDER_CEILING
                yield
        except Unmet as unmet:
            self.unmet = unmet
            self.clear(math.inf)  # there is no solution at all
            yield

    def clear(self, g: Any) -> None:
        self.cleared = max(self.cleared, g)

    def _label(self) -> Iterator[None]:
        """Label setting, for as long as it is due. It goes through the whole box, so no stage limits it."""
        while self._labelled.is_due(self.work) and not self.is_done:
            count = self.keeper.costs.scenario_count
            self.lam = self.lam or (Fraction(1, count),) * count  # where the dual would start
            self.clear(self._labelled.step(self.target))
            yield

    def _possible(self, g: Any) -> Any:
        """The largest value up to `g` that a cost can have."""
        return math.floor(g) if self.keeper.costs.exact else min(float(g), 1e305)

    def _probes(self, stage: Stage) -> Iterator[Probe]:
        box = stage.box if stage.costs.sides is None else finite_box(self.family, self.keeper, stage.box, None)
        for probe in ascend(self.family, stage.costs, box, self.lam, polish=False):
            self.keeper.offer(self.family.repair(probe.optimum.usage))
            self.lam = self.lam or probe.lam
            self._take_bound(stage, probe)
            yield probe

    def _take_bound(self, stage: Stage, probe: Probe) -> None:
        """No solution of the stage is below a probe's bound, and none outside it is within its ceiling."""
        if probe.bound > -math.inf:
            self.clear(min(stage.costs.just_below(probe.bound), stage.ceiling))

    def _first_probe(self, stage: Stage) -> Probe:
        return next(self._probes(stage))

    def _stage_below(self, ceiling: Any, probe: Probe) -> Generator[None, None, Stage]:
        """Ban what is too dear for `ceiling`, which falls as better solutions turn up. If nothing is, there is none."""
        stage = whole = Stage(self.keeper.costs, self.box, ceiling)
        while smaller := without_huge_costs(self.family, stage, probe.optimum.usage):
            probe = self._first_probe(smaller)
            stage = smaller._replace(ceiling=min(smaller.ceiling, max(self.target, max(probe.totals))))
            yield
        return levelled(self.family, stage._replace(ceiling=math.inf) if stage is whole else stage, probe.optimum.usage)

    def _search_stage(self, stage: Stage) -> Iterator[None]:
        """Ends when the search is done, or has cleared the stage's ceiling."""
        try:
            probe = yield from self._best_probe(stage)
        except Unmet:
            if stage.ceiling == math.inf:
                raise
            self.clear(stage.ceiling)  # the stage has no solution
            return
        if not self.is_done:
            self._labelled.guide(probe, self.work)
        costs, history, has_packed, censuses = stage.costs, (0.0, 0), False, Censuses(self, stage, probe)
        step = costs.step(probe.optimum.usage, probe.totals)
        gap = max(first_gap(costs, probe, 2), float(min(self.cleared, 1e305) - probe.bound), step / 4)
        yield from self._label()
        while self.cleared < min(self.target, stage.ceiling):
            target = max(self._possible(probe.bound + Fraction(gap)), self.cleared + (step if costs.exact else 0))
            gap = max(gap, float(target - probe.bound))
            earlier_count, aim = len(self.keeper.taken), min(target, stage.ceiling)
            if (work := (yield from censuses.take(aim))) is None:
                work = yield from self._round(stage, probe, aim)
            if self.cleared < math.inf and (rise := band_width(self.keeper.taken, earlier_count)):
                # Floats that tie rise by next to nothing, and a round that aims no higher would clear nothing.
                gap, history = float(self.cleared - probe.bound) + max(rise, step), (0.0, 0)
            elif self.cleared >= target:
                gap, history = next_gap(gap, work, *history), (gap, work)
            if not has_packed and work > _WORK_BEFORE_KNAPSACKS and not self.is_done:
                has_packed, stronger = True, (yield from with_knapsack_rows(self.family, stage, probe, gap))
                if stronger is not None:
                    (stage, probe), history = stronger, (0.0, 0)
                    self._take_bound(stage, probe)
                    self._watch_rows_of(stage)
                    gap = max(float(self.cleared - probe.bound), gap / 16)

    def _watch_rows_of(self, stage: Stage) -> None:
        if stage.costs.scenario_count + len(stage.costs.sides or ()) != len(self._memory.watched):
            self._memory = Memory.blank(stage.costs)
            self._neighbourhoods = Neighbourhoods(self.family, self.keeper, self._memory.watched)

    def _best_probe(self, stage: Stage) -> Generator[None, None, Probe]:
        best: Any = None
        is_finite = stage.costs.sides is not None or stage.box.upper.max(initial=0) < NEVER
        for probe in self._probes(stage):
            if best is None or probe.bound > best.bound:
                best, self.lam, near_enough = probe, probe.lam, _ROUGH_DUAL * first_gap(stage.costs, probe, 8)
            yield
            # The walks finish the dual on a far smaller problem, so a λ that fixes as much will do.
            if self.is_done or (is_finite and probe.ceiling is not None and probe.ceiling - best.bound < near_enough):
                break
        return best

    def _round(self, stage: Stage, probe: Probe, target: Any) -> Generator[None, None, int]:
        """Sweep the core of `target`, and clear that if the sweep ends. Gives the work done."""
        keeper, workers, quota = self.keeper, self.workers, self.keeper.quota
        # Where amounts can exceed 1, a sweep keeps only `quota` solutions of the same costs. That is enough until the
        # keeper has seen as many; then a new round must begin.
        relies_on_quota = keeper.capacity > 1 and (stage.box.upper - stage.box.lower).max(initial=0) > 1
        box = finite_box(self.family, keeper, stage.box, probe.optimum.usage)
        target = min(target, self.target)
        core, has_looked = core_for(stage.costs, box, probe, target, self._memory, quota), False
        sweep = plain = Sweep(self.family, core, [Cell()])
        while self.cleared < target and not (relies_on_quota and len(keeper.known) >= quota):
            if (sweep.finished and not (workers and workers.running)) or (plain is not sweep and plain.finished):
                self.end_round(stage, box, target)
            elif not has_looked and self.work >= _WORK_BEFORE_TALLIES:
                has_looked, tallies = True, tallies_for(core.scenarios, core.box, core.watched)
                # Tallies put weights of either sign on all elements, which a cut's solver or an oracle cannot take.
                if tallies is not None and (self.family.takes_any_weights or self.family.with_counters(tallies.box)):
                    sweep = Sweep(self.family, core._replace(tallies=tallies), [Cell()])
                    self._neighbourhoods.has_lumps = True
            elif self._halves.is_due(probe, has_tallies=plain is not sweep):
                yield from self._halves.meet(stage, probe)
            elif plain is not sweep and sweep.work > _TALLIES_ALONE + _TALLIES_TO_PLAIN * plain.work:
                # Tallies can also lead a walk astray, so the sweep without them keeps a share. Either is a proof.
                for usage in plain.step(target, target):
                    keeper.offer(usage)
            else:
                for usage in self._work_on(sweep, Stage(stage.costs, box, stage.ceiling), probe, target):
                    keeper.offer(usage)
                yield from self._label()
            if core.is_clipped and keeper.kept and (self.is_done or self.cleared >= keeper.kept[0].g - 1):
                check_within_reach(probe, keeper.kept[0].usage, len(box.lower))
            target = min(target, self.target)
            yield
        if workers:
            workers.cancel()
        self._memory.experience[sweep.core.scenarios.elements] = sweep.core.scenarios.experience
        return sweep.work

    def end_round(self, stage: Stage, box: Box, target: Any) -> None:
        """The core holds all solutions up to the target, and they have been met. There may be none above."""
        was_last = self.target == math.inf and target >= largest_g(stage.costs, box)
        self.clear(stage.ceiling if was_last else target)

    def _work_on(self, sweep: Sweep, stage: Stage, probe: Probe, target: Any) -> Iterable[Usage]:
        """A few milliseconds in a neighbourhood, with the workers, or on the sweep itself."""
        workers, earlier_work, share = self.workers, sweep.work, 1.0
        # A solution above the target proves nothing, but the one best is worth having for a search that is stopped.
        worth = max(target, min(self.target, _ANY_G)) if self.keeper.capacity == 1 else target
        if self._neighbourhoods.is_due:
            return self._neighbourhoods.step(stage, probe, target)
        if workers and workers.available and sweep.work > _WORK_BEFORE_SENDING:
            found, share = workers.step(sweep, target, worth), 1 / max(workers.slots, 1)
        else:
            found = list(sweep.step(target, worth))
        self.work += sweep.work - earlier_work
        self._neighbourhoods.earn((sweep.work - earlier_work) * share)
        return found
