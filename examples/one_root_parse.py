"""The best dependency parses of a sentence in which exactly one word hangs from the root.

A parse is an arborescence over the scores of a model. Left to itself, the best one here makes both verbs roots.
"""

from itertools import islice

import networkx as nx

import mo_stream as mo

# The score of each head for each word of "she said dogs bark".
SCORES = {
    "she": {"said": 9, "bark": 2, "ROOT": 1},
    "said": {"ROOT": 9, "bark": 4, "she": 1},
    "dogs": {"bark": 8, "said": 6, "ROOT": 1},
    "bark": {"ROOT": 8, "said": 7, "dogs": 3},
}


def show(name, parse):
    print(f"{name}, score {parse.h}: {', '.join(f'{head} -> {word}' for head, word in parse.x)}")


def main():
    arcs = nx.DiGraph((head, word, {"score": score}) for word in SCORES for head, score in SCORES[word].items())
    parses = mo.Arborescences(arcs, "score", root="ROOT", maximize=True)
    show("any number of roots", next(mo.rank(parses)))
    one_root = mo.constrain(parses, dict.fromkeys(arcs.out_edges("ROOT"), 1), at_most=1)
    for parse in islice(mo.rank(one_root), 3):
        show(f"one root, number {parse.rank}", parse)


if __name__ == "__main__":
    main()
