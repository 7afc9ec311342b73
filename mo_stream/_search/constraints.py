"""`constrain`: from the caller's weights and limits to the rows of a problem."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from .._model.boxes import Ints
from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .._model.numbers import Numbers, first_index, read_numbers
from .._model.problem import Problem, check_problem
from .._model.scanning import decimal_divisor
from .._model.sides import Row, Sides

SomeProblem = TypeVar("SomeProblem", bound=Problem)

_LARGEST = 1e280
_FEW_ULPS = 2.0**-46


def constrain(problem: SomeProblem, weight: Any, *, at_most: Any = None, at_least: Any = None) -> SomeProblem:
    """The same problem, with only the solutions whose sum of weight × amount is within the limits.

    >>> import mo_stream as mo
    >>> items = mo.Subsets([-10, -7, -6])
    >>> [list(s.x) for s in mo.rank(mo.constrain(items, [5, 3, 3], at_most=6, at_least=4))]
    [[1, 2], [0]]

    `weight` is None to count the elements, a mapping from some elements to numbers, or else given like the problem's
    own costs for one scenario: an attribute name or a function of `(u, v, data)` on a graph, and otherwise an array.
    For a problem from `read`, it may name any column of numbers.
    """
    check_problem(problem, sums=False)
    if at_most is None and at_least is None:
        raise InvalidInput("a constraint needs a limit: give at_most, at_least or both")
    most, least = _read_limit(at_most, "at_most", math.inf), _read_limit(at_least, "at_least", -math.inf)
    # One limit that was worked out in two ways, such as 0.1 + 0.2 and 0.3, is an equation.
    is_rounded = isinstance(least, float) or isinstance(most, float)
    if least > most and not (is_rounded and math.isclose(least, most, rel_tol=_FEW_ULPS)):
        raise InvalidInput(f"at_least must not be above at_most, but {at_least!r} is above {at_most!r}")
    weights, divisor, infinite = element_weights(problem, weight)
    if most == math.inf and len(allowed := usable(problem, infinite)):
        raise InvalidInput(f"the weight of {problem._labels.keys.key(allowed[0])!r} is inf, which needs at_most")
    limits = [f"{word} {limit}" for word, limit in (("at least", at_least), ("at most", at_most)) if limit is not None]
    name = f"{_subject(problem, weight)} {' and '.join(limits)}"
    elements, rows = weights.nonzero()[0], []
    for sign, limit in ((1, most), (-1, -least)):
        if limit < math.inf:
            rows.append(_row(elements, sign * weights[elements], limit, divisor, name))
    if len(infinite):
        rows.append(Row(infinite, np.ones_like(infinite), 0, name))
        below_zero = infinite[problem._family.box.lower[infinite] < 0]
        rows += [Row(element[None], np.array([-1]), 0, name) for element in below_zero]
    return with_rows(problem, rows)


def with_rows(problem: SomeProblem, rows: Sequence[Row]) -> SomeProblem:
    costs = problem._costs
    if not rows:
        return problem._with()
    sides = Sides(costs.values.shape[1], (*(costs.sides.rows if costs.sides else ()), *rows))
    return problem._with(_costs=evolve(costs, sides=sides))


def element_weights(problem: Problem, weight: Any) -> tuple[NDArray[Any], int, Ints]:
    """The weight of each of the caller's elements times a divisor that makes them whole if it can, the divisor, and
    the elements whose weight is inf."""
    labels = problem._labels
    if weight is None:
        numbers = Numbers(np.ones(labels.keys.count, np.int64), None)
    elif _is_mapping(weight):
        numbers = _by_element(problem, weight)
    elif isinstance(weight, str) and problem._named_weights is not None:
        numbers = problem._named_weights(weight, labels.keys)
    else:
        numbers = labels.read_weights(weight)
    weights, infinite = numbers.finite, numbers.infinities
    wrong = np.abs(weights) > _LARGEST
    # A cost that forbids when maximising is -inf, and the same numbers may serve as weights.
    wrong[usable(problem, (infinite < 0).nonzero()[0])] = True
    if wrong.any():
        element = labels.keys.key(first_index(wrong)[0])
        raise InvalidInput(f"the weight of {element!r} must be inf, or of a magnitude within the limit of {_LARGEST}")
    if weights.dtype.kind == "f" and (divisor := decimal_divisor(weights, (), 2**50)):
        return np.rint(weights * divisor).astype(np.int64), divisor, infinite.nonzero()[0]
    return weights, 1, infinite.nonzero()[0]


def _is_mapping(weight: Any) -> bool:
    """One of scipy's sparse formats is a dict too."""
    return isinstance(weight, Mapping) and not hasattr(weight, "tocoo")


def usable(problem: Problem, elements: Ints) -> Ints:
    """Those that are not forbidden."""
    if not len(elements):  # some families work out their box on first use
        return elements
    lower, upper = problem._family.box
    return elements[(lower[elements] != 0) | (upper[elements] != 0)]


def _by_element(problem: Problem, weight: Mapping[Any, Any]) -> Numbers:
    labels, keys = problem._labels, list(weight)
    for key, value in weight.items():
        if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
            raise InvalidInput(f"the weight of {key!r} must be one number, but is {quote(value)}")
    given = read_numbers(list(weight.values()), "weight", lambda at: f"the weight of {keys[at[0]]!r}")
    named_by: dict[int, int] = {}
    for number, key in enumerate(keys):
        if (elements := labels.elements_named(key)) is None:
            raise InvalidInput(f"weight names {quote(key)}, which is not an element of the problem")
        for element in elements:
            if weight[other := keys[named_by.setdefault(element, number)]] != weight[key]:
                raise InvalidInput(f"{other!r} and {key!r} name the same element, but have different weights")

    def spread(part: NDArray[Any]) -> NDArray[Any]:
        values = np.zeros(labels.keys.count, part.dtype)
        values[list(named_by)] = part[list(named_by.values())]
        return values

    return given.arranged(spread)


def _read_limit(limit: Any, name: str, absent: float) -> Any:
    """A Fraction for an exact number, and otherwise a float."""
    if limit is None:
        return absent
    if isinstance(limit, bool | np.bool_) or not isinstance(limit, Real | Decimal) or limit != limit:
        raise InvalidInput(f"{name} must be a number, but is {limit!r}")
    value: Any = limit.item() if isinstance(limit, np.generic) else limit
    if isinstance(limit, np.float16 | np.float32):
        value = float(str(limit))  # 0.7 is meant, not 0.699999988
    if abs(value) > _LARGEST:
        return absent if (value > 0) == (absent > 0) else math.copysign(_LARGEST, -absent)
    return float(value) if isinstance(value, float | np.floating) else Fraction(value)


def _row(elements: Ints, weights: NDArray[Any], limit: Any, divisor: int, name: str) -> Row:
    if weights.dtype.kind == "f":
        return Row(elements, weights, float(limit), name)
    scaled, grain = Fraction(limit) * divisor, int(np.gcd.reduce(weights)) or 1
    # A float limit that was worked out, such as 0.7 + 0.1, may be a rounding error short of what is meant.
    if isinstance(limit, float) and abs(round(scaled) - scaled) <= min(_FEW_ULPS * abs(scaled), 2.0**-4):
        scaled = Fraction(round(scaled))
    return Row(elements, weights // grain, math.floor(scaled / grain), name)


def _subject(problem: Problem, weight: Any) -> str:
    if weight is None:
        return "the number of elements"
    if isinstance(weight, str):
        return f"the total of {weight!r}"
    # The two rows of one call share their name, so this counts the calls.
    sides = problem._costs.sides
    subject = f"the total of weight #{1 + len({id(row.name) for row in sides.rows} if sides else ())}"
    return f"{subject} on {listing(weight, most=2)}" if _is_mapping(weight) and weight else subject
