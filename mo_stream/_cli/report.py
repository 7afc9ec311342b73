"""Solutions and results as lines for people."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
from more_itertools import spy

_MAX_SCENARIO_COLUMNS = 6
_MAX_LISTED_ELEMENTS = 12

_VERDICTS = {
    "optimal": "optimal",
    "within_gap": "within the gap asked for, not proved optimal",
    "stopped": "stopped early, not proved optimal",
    "ended": "ended early, not proved optimal",
}


@attrs.frozen
class Style:
    kind: str
    scenarios: Sequence[str]
    directed: bool
    width: int | None  # of the terminal; a file or a pipe gets whole lines
    shows_h: bool = True


def printable(text: object) -> str:
    """One line that cannot move a terminal's cursor, whatever a file calls its nodes."""
    shown = str(text)
    return shown if shown.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)


def _number(value: float) -> str:
    if isinstance(value, int):
        return str(value)
    return f"{value:.2f}".removesuffix(".00") if 1e8 <= abs(value) < 1e16 else f"{value:.10g}"


def _element(element: Any, style: Style) -> str:
    if not isinstance(element, tuple):
        return printable(element)
    tail, head, *key = element
    return printable(f"{tail} {'->' if style.directed else '--'} {head}" + (f" #{key[0]}" if key else ""))


def _amounts(x: Mapping[Hashable, int], style: Style) -> list[str]:
    return [_element(element, style) + (f": {x[element]}" if style.kind == "flows" else "") for element in x]


def _in_full(solution: Any, style: Style) -> str:
    if style.kind == "paths":
        hops = [printable(head) + (f" #{key[0]}" if key and key[0] else "") for _, head, *key in solution.x]
        return " -> ".join([printable(solution.nodes[0]), *hops])
    return ", ".join(_amounts(solution.x, style)) or "(empty)"


def _against(first: Any, solution: Any, style: Style) -> str:
    """A large solution by what it changes, since its first hundred characters would be those of every other."""
    if solution is first or len(solution.x) <= _MAX_LISTED_ELEMENTS:
        return _in_full(solution, style)
    old, new = first.x, solution.x
    changed = {element: amount for element, amount in new.items() if old.get(element) != amount}
    dropped = [_element(element, style) for element in old if element not in new]
    if len(changed) + len(dropped) >= len(new):
        return _in_full(solution, style)
    parts = [("with", _amounts(changed, style)), ("without", dropped)]
    return "; ".join(["as rank 1", *(f"{word} {', '.join(elements)}" for word, elements in parts if elements)])


def _fitted(line: str, width: int | None) -> str:
    return line if width is None or len(line) <= width else line[: width - 4] + " ..."


def ranking_lines(solutions: Iterable[Any], style: Style) -> Iterator[str]:
    """A table that is printed as it grows, so the first row sets the widths."""
    head, solutions = spy(solutions)
    if not head:
        return
    (first,) = head
    several = len(first.f) > 1
    shown = len(first.f) if several and len(first.f) <= _MAX_SCENARIO_COLUMNS else 0
    fields = ["h", "g"] if style.shows_h else ["g"]
    titles = ["rank", *fields, *map(printable, style.scenarios[:shown])] if several else ["rank", "cost"]

    def figures(solution: Any) -> list[str]:
        values = (*(getattr(solution, name) for name in fields), *solution.f[:shown]) if several else (solution.g,)
        return list(map(_number, (solution.rank, *values)))

    widths = [max(len(title), len(figure) + 2) for title, figure in zip(titles, figures(first), strict=True)]
    if several and style.shows_h:
        widths[1] = max(widths[1], 11)  # h has a fraction more often than not

    def line(cells: Sequence[str], last: str) -> str:
        start = "".join(f"{cell:>{width}}  " for cell, width in zip(cells, widths, strict=True))
        return start + _fitted(last, style.width and max(24, style.width - len(start)))

    if shown and style.shows_h:
        terms = (f"{float(weight):.4g} {name}" for weight, name in zip(first.lam, titles[3:], strict=True))
        yield f"h = {' + '.join(terms)}; g = the worst scenario"
    yield line(titles, "solution")
    for solution in solutions:
        yield line(figures(solution), _against(first, solution, style))


def result_lines(result: Any, style: Style) -> Iterator[str]:
    best = result.best
    facts = [("status", _VERDICTS[result.status])]
    if best is not None:
        facts.append(("worst case" if len(best.f) > 1 else "cost", _number(best.g)))
    facts.append(("bounds", f"{_number(result.lower)} <= optimum <= {_number(result.upper)}"))
    facts.append(("time", f"{result.elapsed:.2f} s ({result.method})"))
    yield from _aligned(facts)
    if best is None:
        return
    if len(best.f) > 1:
        yield ""
        costs = [(printable(name), _number(cost)) for name, cost in zip(style.scenarios, best.f, strict=True)]
        yield from _aligned([("scenario", "cost"), *costs], right=True)
    yield ""
    yield from _solution_lines(best, style)


def _solution_lines(solution: Any, style: Style) -> Iterator[str]:
    if style.kind == "paths" or not solution.x:
        yield _in_full(solution, style)
    elif style.kind == "flows":
        rows = [(_element(arc, style), str(amount)) for arc, amount in solution.x.items()]
        yield from _aligned([("arc", "flow"), *rows], right=True)
    else:
        yield from _amounts(solution.x, style)


def _aligned(rows: Sequence[tuple[str, str]], right: bool = False) -> Iterator[str]:
    names, values = (max(map(len, column)) for column in zip(*rows, strict=True))
    return (f"{name:<{names}}  {value.rjust(values) if right else value}" for name, value in rows)
