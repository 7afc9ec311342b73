"""One step of a multiple hypothesis tracker: from the prior hypotheses to the marginal probabilities.

Each prior hypothesis has its own tracks, and so its own assignment problem. With its negative log-probability as the
offset, all streams are on one scale, and `merge` takes from each only as much as is likely enough.
"""

import math
from collections import Counter
from heapq import merge
from itertools import takewhile

import numpy as np
from more_itertools import peekable

import mo_stream as mo

# Each has a probability, and says where its tracks are expected.
PRIORS = [
    (0.6, {"A": (0.0, 0.0), "B": (2.0, 0.5)}),
    (0.3, {"A": (1.0, 0.0), "B": (1.2, 1.0), "C": (7.5, 7.5)}),
    (0.1, {"A": (0.5, 0.5)}),
]
DETECTED = np.array([[0.7, 0.1], [1.5, 0.6], [7.0, 6.8]])
DETECTION_PROBABILITY = 0.9
CLUTTER_DENSITY = 0.01


def children(probability, tracks):
    """The hypotheses that follow from one prior, likeliest first: their cost, and the detection of each track."""
    squared = ((np.array(list(tracks.values()))[:, None] - DETECTED) ** 2).sum(axis=2)
    cost = squared / 2 + math.log(2 * math.pi / DETECTION_PROBABILITY)
    missed, clutter = -math.log(1 - DETECTION_PROBABILITY), -math.log(CLUTTER_DENSITY)
    for child in mo.rank_assignments(cost, unmatched=(missed, clutter), offsets=-math.log(probability)):
        detection_of = dict(child.x.keys())
        yield child.h, {name: detection_of.get(row, "missed") for row, name in enumerate(tracks)}


def marginals(priors, least_ratio=1e-6):
    """The probability of each (track, detection), from the hypotheses that are `least_ratio` as likely as the best."""
    stream = peekable(merge(*(children(*prior) for prior in priors), key=lambda child: child[0]))
    least, total, weights = stream.peek()[0], 0.0, Counter()
    for cost, detections in takewhile(lambda child: math.exp(least - child[0]) >= least_ratio, stream):
        total += math.exp(least - cost)
        weights.update(dict.fromkeys(detections.items(), math.exp(least - cost)))
    return {pair: weight / total for pair, weight in weights.items()}


if __name__ == "__main__":
    print("track  detection  probability")
    for (track, detection), probability in sorted(marginals(PRIORS).items(), key=str):
        print(f"{track:<7}{detection:<11}{probability:.4f}")
