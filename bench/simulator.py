"""The simulator against PyDistSim on one flooding job, and the cost of empty rounds."""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx

import wakeproof as wp
from bench.harness import Options, table, targets, timed

PEER = "pydistsim==2.1.2"  # it pins its own numpy and networkx, hence an environment of its own
ENVIRONMENT = Path(__file__).resolve().parent.parent / "build" / "pydistsim"

# PyDistSim's own Flood, with logging and the checks of restrictions off. Only the run is timed.
PEER_JOB = """
import json, sys, time
from pydistsim import Simulation
from pydistsim.demo_algorithms.broadcast import Flood
from pydistsim.logging import disable_logger
from pydistsim.network import BidirectionalNetwork

class Counted(Flood):
    sent = 0

    def send(self, node, *, destination, **rest):
        Counted.sent += len(destination)
        super().send(node, destination=destination, **rest)

disable_logger()
n, edges = json.load(sys.stdin)
network = BidirectionalNetwork()
nodes = [network.add_node() for _ in range(n)]
network.add_edges_from((nodes[u], nodes[v]) for u, v in edges)
simulation = Simulation(network, (Counted,), check_restrictions=False)
start = time.perf_counter()
simulation.run()
seconds = time.perf_counter() - start
assert all(node.memory.get("information") == "Hello, world!" for node in nodes)
print(json.dumps([seconds, Counted.sent]))
"""


def flood(node: wp.Node[None]) -> wp.Program[str]:
    """Listen until the news arrives, then pass it to every neighbour but one that brought it."""
    news, source = "Hello, world!", None
    while node.id != 0 and source is None:
        heard = yield node.listen()
        source, news = next(iter(heard.items()), (None, ""))
    yield node.broadcast(news, to=(port for port in node.ports if port != source))
    return news


def measure(options: Options) -> str:
    rows, factors, repeats = [], [], 1 if options.quick else 3
    for n in (100,) if options.quick else (100, 300, 1000):
        graph = wp.Graph(nx.random_regular_graph(8, n, seed=1).edges)
        ours, messages = _our_flood(graph)
        theirs, their_messages = min(_peer_flood(graph) for _ in range(repeats))
        assert messages == their_messages == 2 * graph.m - (n - 1)
        factors.append(theirs / ours)
        rates = (f"{messages / seconds:,.0f}" for seconds in (ours, theirs))
        rows.append((f"{n:,}", f"{messages:,}", *rates, f"{factors[-1]:.0f}×"))
    prompt, late = _sleep_until(1), _sleep_until(10**9)
    targets(
        (
            "25× PyDistSim's messages a second",
            f"{min(factors):.0f}× to {max(factors):.0f}×",
            min(factors) >= 25,
        ),
        (
            "10⁹ empty rounds cost no time",
            f"{late * 1e3:.1f} ms for 1,000 nodes, against {prompt * 1e3:.1f} ms with one",
            late < 2 * prompt,
        ),
    )
    return (
        "One node floods a random 8-regular graph, in the reference simulator and with the `Flood` "
        f"of `{PEER}`, whose logging and restriction checks are off. Both send the same number of "
        "messages; building the graph is not timed.\n\n"
        + table(("Nodes", "Messages", "wakeproof, a second", "PyDistSim, a second", "Factor"), rows)
        + f"\n1,000 nodes sleep for 10⁹ rounds in {late * 1e3:.1f} ms, "
        f"and for one in {prompt * 1e3:.1f} ms.\n"
    )


def _our_flood(graph: wp.Graph[int]) -> tuple[float, int]:
    seconds, run = timed(lambda: wp.simulate(flood, graph), repeats=5)
    assert set(run.outputs.values()) == {"Hello, world!"}
    return seconds, run.cost.messages


def _peer_flood(graph: wp.Graph[int]) -> tuple[float, int]:
    python, ready = ENVIRONMENT / "bin" / "python", ENVIRONMENT / PEER
    if not ready.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
        ready.touch()
    job = json.dumps([graph.n, graph.edges()])
    seconds, messages = json.loads(
        subprocess.check_output([python, "-I", "-c", PEER_JOB], input=job, text=True)
    )
    return seconds, messages


def _sleep_until(round: int) -> float:
    def greet_late(node: wp.Node[None]) -> wp.Program[int]:
        heard = yield node.broadcast(node.id, at=round)
        return len(heard)

    ring = wp.Graph((v, (v + 1) % 1000) for v in range(1000))
    seconds, run = timed(lambda: wp.simulate(greet_late, ring), repeats=9)
    assert run.cost.rounds == round + 1
    assert set(run.outputs.values()) == {2}
    return seconds
