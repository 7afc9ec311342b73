"""Markdown tables, printed a row at a time, and the targets that their figures are held to."""

from collections.abc import Iterable, Sequence

import attrs

DIFFER = "DIFFER"

Row = Sequence[str]


@attrs.frozen
class Table:
    """`rows` is lazy: the measuring happens as they are printed."""

    title: str
    header: Row
    rows: Iterable[Row]


@attrs.frozen
class Target:
    """What a figure must reach and what it aims for; `at_most` when smaller is better."""

    must: float
    aim: float | None = None
    at_most: bool = False

    def worst(self, values: Iterable[float]) -> float:
        return max(values) if self.at_most else min(values)

    def cells(self, value: float) -> tuple[str, str]:
        return self._verdict(value, self.must), "" if self.aim is None else self._verdict(value, self.aim)

    def _verdict(self, value: float, goal: float) -> str:
        if value != value:  # its peer is not at hand
            return ""
        met = value <= goal if self.at_most else value >= goal
        return f"{'≤' if self.at_most else '≥'} {figure(goal)}: {'met' if met else 'MISSED'}"


def figure(value: float) -> str:
    """Three significant digits, or the whole number when it has more."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds / 1e-6)} µs"


def agreement(agreed: bool) -> str:
    return "agree" if agreed else DIFFER


def show(table: Table) -> bool:
    """Print the table, and tell whether all of its answers agreed."""
    print(f"## {table.title}\n\n| {' | '.join(table.header)} |\n{'|---' * len(table.header)}|", flush=True)
    agreed = True
    for row in table.rows:
        print(f"| {' | '.join(row)} |", flush=True)
        agreed &= DIFFER not in row
    print()
    return agreed
