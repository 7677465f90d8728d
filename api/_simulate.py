"""Run a user's own node program."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

from wakeproof._results import Reported
from wakeproof.formats.objects import GraphLike, L, as_graph, inputs_by_id
from wakeproof.impl.engines import as_seed
from wakeproof.impl.model.coins import SeededCoins
from wakeproof.impl.model.node import Bounds, Node, Program
from wakeproof.impl.model.simulator import AWAKE_LIMIT, execute
from wakeproof.impl.records import Cost, SimulationRecord
from wakeproof.reports.runs import simulation_view
from wakeproof.reports.style import View
from wakeproof.spec.claims import whole
from wakeproof.spec.errors import InputError

K = TypeVar("K", bound=Hashable)
R = TypeVar("R")
T = TypeVar("T")


class Simulation(SimulationRecord[K, R], Reported):
    """What each node returned, what that cost, and the totals of `node.count`."""

    def _view(self) -> View:
        return simulation_view(self)


def simulate(
    program: Callable[[Node[T]], Program[R]],
    graph: GraphLike[L],
    *,
    seed: int = 0,
    inputs: Mapping[L, T] | None = None,
    bounds: Bounds | None = None,
    awake_limit: int = AWAKE_LIMIT,
) -> Simulation[L, R]:
    """Run the generator `program` once per node, under the rules of the sleeping model.

    `inputs` gives every node its `node.input`, which is None otherwise. `bounds` are the bounds on
    n and Δ that the nodes are told, by default the exact values. A program that breaks a rule, or
    a node awake for more than `awake_limit` rounds, raises ModelViolation.

    >>> def neighbour_ids(node):
    ...     heard = yield node.broadcast(node.id)
    ...     return sorted(heard.values())
    >>> simulate(neighbour_ids, [("a", "b"), ("b", "c")]).outputs
    {'a': [1], 'b': [0, 2], 'c': [1]}
    """
    if not callable(program):
        raise InputError(f"program={program!r} is not a function")
    if not isinstance(bounds, Bounds | None):
        raise InputError(f"bounds={bounds!r} is not a wakeproof.Bounds(n, max_degree)")
    if inputs is not None and not hasattr(inputs, "keys"):
        raise InputError(f"inputs is a {type(inputs).__name__}, not a mapping from node to input")
    network, awake_limit = as_graph(graph), whole("awake_limit", awake_limit, 1)
    own = inputs_by_id(network, inputs)
    coins = SeededCoins(as_seed(seed))
    run = execute(program, network, coins, bounds=bounds, inputs=own, awake_limit=awake_limit)
    outputs = dict(zip(network.labels, run.outputs, strict=True))
    return Simulation(network, outputs, Cost(network, run.meters), run.events)
