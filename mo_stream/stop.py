"""Stopping rules for `optimize` and `solve`. Any function from `Progress` to bool is one; these combine with | and &.

>>> import mo_stream as mo
>>> stream = mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]], lam=(1, 0))
>>> mo.optimize(stream, stop=mo.stop.after(1) | mo.stop.seconds(60)).status
'stopped'
"""

from collections.abc import Callable as _Callable
from numbers import Real as _Real
from typing import Any as _Any

import attrs as _attrs

from ._model import errors as _errors
from ._model import numbers as _numbers
from ._model.progress import Progress as _Progress

__all__ = ["after", "reached", "seconds", "stalled"]

_Test = _Callable[[_Progress], _Any]


@_attrs.frozen(repr=False)
class _Rule:
    test: _Test
    text: str

    def __call__(self, progress: _Progress) -> bool:
        return bool(self.test(progress))

    def __repr__(self) -> str:
        return self.text

    def __or__(self, other: _Test) -> "_Rule":
        return _combined(self, "|", other)

    def __ror__(self, other: _Test) -> "_Rule":
        return _combined(other, "|", self)

    def __and__(self, other: _Test) -> "_Rule":
        return _combined(self, "&", other)

    def __rand__(self, other: _Test) -> "_Rule":
        return _combined(other, "&", self)


def _combined(first: _Test, symbol: str, second: _Test) -> _Rule:
    if not (callable(first) and callable(second)):
        return NotImplemented
    join = any if symbol == "|" else all
    # Both are always asked, since a rule of the caller's may keep count.
    return _Rule(lambda progress: join([first(progress), second(progress)]), f"({first!r} {symbol} {second!r})")


def after(count: int) -> _Rule:
    """Stop once `count` solutions have been seen."""
    _numbers.read_amount(count, "count")
    return _Rule(lambda progress: progress.count >= count, f"after({count})")


def seconds(limit: float) -> _Rule:
    """Stop once `limit` seconds have passed."""
    _numbers.read_amount(limit, "limit")
    return _Rule(lambda progress: progress.elapsed >= limit, f"seconds({limit})")


def stalled(count: int) -> _Rule:
    """Stop once `count` solutions in a row have not improved the best."""
    _numbers.read_amount(count, "count")
    return _Rule(lambda progress: progress.count - progress._improved_at >= count, f"stalled({count})")


def reached(value: float) -> _Rule:
    """Stop once the best g is as good as `value`: at most that, or at least that when maximising."""
    if not isinstance(value, _Real) or value != value:
        raise _errors.InvalidInput(f"value must be a number, but is {value!r}")

    def is_reached(progress: _Progress) -> bool:
        if progress.best is None:
            return False
        return progress.best.g <= value if progress.best._origin.sign > 0 else progress.best.g >= value

    return _Rule(is_reached, f"reached({value})")
