"""Faulty and right solvers, written without sight of the search that they test.

Each entry is a solver and its keywords for `wakeproof.check`. A faulty solver's docstring names
its fault and the size of a graph on which it was seen to fail, which need not be the smallest.
The right solvers are standard algorithms; these versions of them are only tested.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from bench.zoo import blind_cover as cover
from bench.zoo import blind_fractional as fractional
from bench.zoo import blind_matching as matching
from bench.zoo import blind_mis as mis

Entry: TypeAlias = tuple[Callable[..., Any], dict[str, Any]]

FAULTY: list[Entry] = [
    (mis.recursive_greedy, {"problem": "mis"}),
    (mis.byte_counters, {"problem": "mis"}),
    (mis.word_masks, {"problem": "mis"}),
    (mis.rows_as_labels, {"problem": "mis"}),
    (mis.tied_ranks, {"problem": "mis"}),
    (mis.logarithmic_phases, {"problem": "mis"}),
    (mis.ids_as_ranks, {"problem": "mis", "awake": 20}),
    (mis.packed_slots, {"problem": "mis"}),
    (matching.no_blossoms, {"problem": "matching", "ratio": 1}),
    (matching.half_blossoms, {"problem": "matching", "ratio": 1}),
    (matching.least_degrees, {"problem": "matching", "ratio": 1}),
    (matching.paths_too_short, {"problem": "matching", "no_augmenting_path": 9}),
    (matching.stale_marks, {"problem": "matching", "no_augmenting_path": 7}),
    (
        matching.hopeful_random_edges,
        {"problem": "matching", "ratio": Fraction(3, 2), "in_expectation": True},
    ),
    (cover.greatest_degree, {"problem": "cover", "ratio": 2}),
    (cover.mean_degree_bound, {"problem": "cover", "ratio": 1}),
    (cover.careless_degree_two, {"problem": "cover", "ratio": 1}),
    (cover.degree_sequence_memo, {"problem": "cover", "ratio": 1}),
    (cover.greedy_when_subcubic, {"problem": "cover", "ratio": 1}),
    (cover.neighbourhood_masks, {"problem": "cover"}),
    (fractional.tidy_shares, {"problem": "fractional-matching", "awake": 1, "rounds": 1}),
    (fractional.doubling_from_n, {"problem": "fractional-matching", "ratio": 4}),
]

RIGHT: list[Entry] = [
    (mis.shuffled_greedy, {"problem": "mis"}),
    (mis.degree_slots, {"problem": "mis"}),
    (matching.edmonds, {"problem": "matching", "ratio": 1}),
    (matching.random_edges, {"problem": "matching", "maximal": True, "ratio": 2}),
    (cover.branch_and_bound, {"problem": "cover", "ratio": 1}),
    (fractional.doubling, {"problem": "fractional-matching", "ratio": 4}),
]
