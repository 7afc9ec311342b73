"""What is done to a whole column at once agrees with doing it cell by cell, with the csv module and with networkx."""

import csv
import io
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo
from mo_stream._files import delimited
from mo_stream._files.cells import Cells
from mo_stream._files.long_columns import adjacency_order
from mo_stream._files.numbers import parse_number
from mo_stream._files.text import Text
from mo_stream._files.values import as_list, read_values


def random_word(rng):
    figures = "".join(rng.choices("0123456789", k=rng.choice([1, 2, 7, 8, 9, 14, 15, 16, 17, 18, 19, 26])))
    for _ in range(rng.choice([0, 1, 1, 2])):
        at = rng.randrange(len(figures) + 1)
        figures = (
            figures[:at] + rng.choice([".", ".", ".", ",", ",", "e", "e-", "-", ":", "/", " ", "é"]) + figures[at:]
        )
    return rng.choice([figures] * 6 + ["-" + figures, "+" + figures, "", "-", "inf", "-0.0"])


@pytest.mark.parametrize("decimal", ".,")
def test_a_column_of_numbers_has_the_values_of_its_cells(decimal):
    def read_one(_, word):
        value = parse_number(word, decimal) if word else None
        return math.pi if value is None else value

    rng = random.Random(0)
    for _ in range(2000):
        words = [random_word(rng) for _ in range(rng.randrange(4))]
        found, expected = (
            as_list(read_values(Cells.of(words), decimal, read_one)),
            [read_one(0, word) for word in words],
        )
        assert found == expected, words
        if all(isinstance(value, int) or math.isinf(value) for value in expected):
            assert list(map(type, found)) == list(map(type, expected)), words


def test_long_decimals_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    words = [repr(rng.uniform(-1, 1) * 10 ** rng.randrange(-5, 9)) for _ in range(20_000)]
    words += [f"{rng.randrange(10)}.{rng.randrange(10**17):017}" for _ in range(40_000)]  # some lie almost halfway
    assert read_values(Cells.of(words), ".", None).tolist() == list(map(float, words))


@given(st.lists(st.text("aé1", max_size=2).flatmap(lambda end: st.sampled_from([end, end + "x" * 9, "y" * 70 + end]))))
def test_equal_words_are_found(words):
    assert Cells.of(words).first_equal().tolist() == list(map(words.index, words))


def test_many_distinct_words_are_numbered_by_their_first_mention():
    words = [f"{number}" * (number % 4) for number in np.random.default_rng(0).integers(9000, size=30_000).tolist()]
    numbers = {}
    assert Cells.of(words).numbered()[1].tolist() == [numbers.setdefault(word, len(numbers)) for word in words]


@pytest.mark.parametrize("separator", ",\t ")
def test_splitting_at_once_gives_the_rows_of_the_csv_module(separator):
    rng = random.Random(0)
    for _ in range(3000):
        content = "".join(
            rng.choices(["a", "é", ",", " ", "\t", "\n", '"', '"b"', '" c,"', '""'], k=rng.randrange(1, 9))
        )
        if (at_once := delimited._split_at_once(content, separator)) is not None:
            by_row = delimited._split_by_row(Text(""), content, separator)
            assert [row for row in at_once if any(row.cells)] == [row for row in by_row if any(row.cells)], content


@pytest.mark.parametrize("separator", ",;\t ")
def test_quotes_and_spaces_inside_a_cell_are_kept(separator):
    names = ['5" , wide', '5", wide', 'say "a" ;', "two  spaces", "two spaces", 'end "', "line \nbreak", "a,b;c"]
    written = io.StringIO()
    rows = [["from", "to", "km"], *([name, "hub", 1] for name in names)]
    csv.writer(written, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    problem = mo.read(io.StringIO(written.getvalue()), "trees")
    assert set(next(mo.rank(problem)).to_networkx()) == {"hub", *names}


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_edges_come_in_the_order_of_networkx(seed, directed):
    rng = random.Random(seed)
    edges = [(rng.randrange(5), rng.randrange(5), rng.randrange(1, 3)) for _ in range(seed)] + [(0, 4, 3)]
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    if not any(key for *_, key in graph.edges):
        graph = (nx.DiGraph if directed else nx.Graph)(graph)
    text = "from,to,weight\n" + "".join(f"{tail},{head},{weight}\n" for tail, head, weight in edges)
    problems = mo.read(io.StringIO(text), "paths", source=0, target=4, directed=directed), mo.Paths(graph, 0, 4)
    found, expected = ([(path.x, path.to_numpy().tolist()) for path in mo.rank(problem)] for problem in problems)
    assert found == expected


def test_more_nodes_than_sixteen_bits_hold():
    values = np.random.default_rng(0).integers(2**18, size=10**5)
    assert (adjacency_order(values, 0 * values, 2**18)[0] == np.argsort(values, kind="stable")).all()
