"""Matching solvers: a right one of each kind, and the slips that people make in it."""

from collections import deque
from fractions import Fraction

import networkx as nx
import numpy as np


def _edmonds(graph, *, contract=True, whole_blossoms=True, requeue=True, depth=None, rounds=None):
    """Edmonds' algorithm after a start from the least degrees. Each keyword breaks one thing."""
    around = {v: list(graph[v]) for v in graph}
    mate = {}
    for v in sorted(around, key=lambda v: len(around[v])):
        free = [u for u in around[v] if u not in mate]
        if v not in mate and free:
            u = min(free, key=lambda u: len(around[u]))
            mate[u], mate[v] = v, u

    def augment(root):
        came, base, level, queue = {}, {root: root}, {root: 0}, deque([root])

        def way_up(v):
            way = [base[v]]
            while way[-1] in mate:
                way.append(base[came[mate[way[-1]]]])
            return way

        def shrink(v, u):
            above = set(way_up(v))
            top, inside = next(b for b in way_up(u) if b in above), set()
            for a, b in (v, u), (u, v):
                while base[a] != top:
                    inside |= {base[a], base[mate[a]]}
                    came[a], b = b, mate[a]
                    a = came[b]
            for w in base:
                if (base[w] if whole_blossoms else w) in inside:
                    base[w] = top
                    if w not in level:
                        level[w] = level[v]
                        queue.extend([w] if requeue or w < v else [])

        while queue:
            v = queue.popleft()
            for u in around[v] if depth is None or level[v] < depth else ():
                if u in level:
                    if contract and base[u] != base[v]:
                        shrink(v, u)
                elif u not in came and u not in mate:
                    came[u] = v
                    for _ in around:
                        v = came[u]
                        mate[u], mate[v], u = v, u, mate.get(v)
                        if u is None:
                            return True
                    raise RuntimeError("the path does not end")
                elif u not in came:
                    came[u], base[u], base[mate[u]], level[mate[u]] = v, u, mate[u], level[v] + 1
                    queue.append(mate[u])
        return False

    found = 0
    for v in around:
        if v not in mate and found != rounds:
            found += augment(v)
    return [(u, v) for u, v in mate.items() if u < v]


def edmonds(graph):
    return _edmonds(graph)


def edmonds_never_contracts(graph):
    return _edmonds(graph, contract=False)


def edmonds_splits_nested_blossoms(graph):
    return _edmonds(graph, whole_blossoms=False)


def edmonds_rescans_only_lower_ids(graph):
    return _edmonds(graph, requeue=False)


def edmonds_searches_50_levels(graph):
    return _edmonds(graph, depth=50)


def edmonds_augments_16_times(graph):
    return _edmonds(graph, rounds=16)


def recursive_kuhn(graph):
    """For bipartite graphs. It overflows the stack on a long path."""
    mate = {}

    def augment(v, seen):
        for u in graph[v]:
            if u not in seen:
                seen.add(u)
                if u not in mate or augment(mate[u], seen):
                    mate[u] = v
                    return True
        return False

    for v, side in graph.nodes(data="bipartite"):
        if side:
            augment(v, set())
    return list(mate.items())


def greedy_matching(graph):
    used, chosen = set(), []
    for u, v in graph.edges:
        if u not in used and v not in used:
            used.update((u, v))
            chosen.append((u, v))
    return chosen


def mates_in_bytes(graph):
    mate = np.full(len(graph), 255, dtype=np.uint8)
    for u, v in greedy_matching(graph):
        mate[[u, v]] = np.array([v, u]).astype(np.uint8)
    return [(u, int(v)) for u, v in enumerate(mate) if v != 255 and u < v]


def edge_keys_collide(graph):
    """Edges are keyed by u·1000 + v."""
    keys = {min(edge) * 1000 + max(edge) for edge in graph.edges}
    return greedy_matching(nx.Graph(divmod(key, 1000) for key in sorted(keys)))


def one_pass_of_short_paths(graph):
    """Claims 3/2, but sweeps the matched edges only twice, and tries only their first free ends."""
    mate = {u: v for edge in greedy_matching(graph) for u, v in (edge, edge[::-1])}
    for _ in range(2):
        for u, v in [(u, v) for u, v in mate.items() if u < v]:
            a, b = (next((w for w in graph[end] if w not in mate), None) for end in (u, v))
            if None not in (a, b) and a != b:
                mate |= {a: u, u: a, b: v, v: b}
    return mate


def karp_sipser(graph):
    """Right, but its ratio is 2, not the 5/4 that random graphs suggest."""
    around, chosen = {v: set(graph[v]) for v in graph}, []
    while any(around.values()):
        v = min((v for v in around if around[v]), key=lambda v: len(around[v]))
        u = min(around[v], key=lambda u: (len(around[u]), u))
        chosen.append((u, v))
        for end in u, v:
            for w in around.pop(end):
                around[w].discard(end)
    return chosen


def by_degrees(graph):
    return {(u, v): Fraction(1, max(len(graph[u]), len(graph[v]))) for u, v in graph.edges}


def shares_in_thousandths(graph):
    """Rounds each share down, but never to 0."""
    return {e: Fraction(max(int(x * 1000), 1), 1000) for e, x in by_degrees(graph).items()}


def edge_keys_as_text(graph):
    """Repeated edges are dropped by the key f"{u}{v}"."""
    edges = {f"{min(edge)}{max(edge)}": edge for edge in graph.edges}
    return greedy_matching(nx.Graph(list(edges.values())))
