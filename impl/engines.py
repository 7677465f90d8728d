"""Run one catalogued algorithm on one graph: choose the engine, time it, check the answer."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cache
from time import perf_counter
from typing import Any, Literal, TypeAlias, TypeVar

from wakeproof.impl.catalogue import find
from wakeproof.impl.model.algorithm import Algorithm, Outcome, Preset
from wakeproof.impl.model.coins import SeededCoins
from wakeproof.impl.model.simulator import Step, bounds_of
from wakeproof.impl.records import Cost, EngineUsed, RunRecord
from wakeproof.spec.claims import Claim, as_epsilon, on_graph, whole
from wakeproof.spec.errors import InfeasibleBudget, InputError, InvalidAnswer
from wakeproof.spec.graph import Graph, numbered_graph
from wakeproof.spec.specification import Specification
from wakeproof.spec.witness import Witness

L = TypeVar("L", bound=Hashable)

Engine: TypeAlias = Literal["auto", "reference", "compiled"]

# Below this much work the simulator ends within about two seconds, and numba is not worth loading.
_COMPILE_FROM = 1_000_000
_REPLAY_UP_TO = 250_000  # nodes, awake rounds and a tenth of the messages: a few seconds
_WORK_LIMIT = 10**12  # hours, even for a kernel


def run_algorithm(
    problem: str | Specification,
    graph: Graph[L],
    algorithm: str | None = None,
    preset: str | None = None,
    epsilon: float | Fraction | str = 0.1,
    seed: int = 0,
    engine: str = "auto",
    *,
    trace: bool = False,
    adjust: Callable[[Algorithm[Any], Any], tuple[Algorithm[Any], Any]] | None = None,
) -> RunRecord[L, Any]:
    """The checked result of one run. A trace needs the reference engine, which "auto" then takes.

    `adjust` may swap the algorithm and its parameters; only validity is claimed of the result.
    """
    entry, exact_epsilon, seed = find(problem, algorithm), as_epsilon(epsilon), as_seed(seed)
    constants = entry.preset(preset)
    parameters = constants.configure(bounds_of(graph), exact_epsilon)
    claims = _claims(constants, graph, exact_epsilon)
    if adjust:
        entry, parameters = adjust(entry, parameters)
        claims = tuple(claim for claim in claims if claim.property == "valid")
    large = estimated_work(entry, parameters, graph) >= _COMPILE_FROM
    wanted = engine == "auto" and large and bool(entry.kernel) and not trace
    used = _choose_engine(engine, worth_compiling=wanted and _can_compile())
    if used == "compiled":
        kernel = _loaded_kernel(entry)
        _ = graph.adjacency
        start = perf_counter()
        outcome = kernel(graph, parameters, seed)
    else:
        start = perf_counter()
        outcome = entry.simulate(graph, parameters, SeededCoins(seed), trace=trace)
    seconds = perf_counter() - start

    answer = outcome.answer
    witness = answer if isinstance(answer, Witness) else entry.problem.check(graph, answer)
    if witness or isinstance(answer, Witness):
        assert witness
        raise InvalidAnswer(f"{entry.name} with seed {seed}: {witness.relabel(graph.labels)}")
    report = entry.report(parameters, outcome.events)
    return RunRecord(
        _problem=entry.problem,
        algorithm=entry.name,
        preset=constants.name,
        engine=used,
        seed=seed,
        epsilon=exact_epsilon if entry.uses_epsilon else None,
        graph=graph,
        cost=Cost(graph, outcome.meters),
        seconds=seconds,
        claims=claims,
        details=report.details,
        notes=graph.notes + report.notes,
        _answer=answer,
        _trace=outcome.trace,
    )


def trace_of(run: RunRecord[Any, Any]) -> list[Step] | None:
    """Who was awake when, by running again: one seed gives one run.

    None if that would take long, and empty if the run was not that of its preset.
    """
    cost = run.cost
    if run.graph.n * (1 + cost.awake_mean) + cost.messages / 10 > _REPLAY_UP_TO:
        return None
    epsilon = run.epsilon or Fraction(1)
    preset = find(run.problem, run.algorithm).preset(run.preset)
    if run.claims != _claims(preset, run.graph, epsilon):
        return []  # the caller's own parameters; the preset's run may cost far more
    again = run_algorithm(
        run.problem, run.graph, run.algorithm, run.preset, epsilon, run.seed, trace=True
    )
    return again._trace if again.cost == cost else []


def _claims(preset: Preset[Any], graph: Graph[Any], epsilon: Fraction) -> tuple[Claim, ...]:
    return tuple(on_graph(claim, graph, epsilon) for claim in preset.claims(epsilon))


@cache
def _loaded_kernel(entry: Algorithm[Any]) -> Callable[[Graph[Any], Any, int], Outcome]:
    """The kernel, after a small run that reaches all its parts: compiling stays off the clock."""
    kernel = entry.compiled()
    fan = numbered_graph(41, [edge for v in range(1, 40) for edge in ((0, v), (v, v + 1))])
    kernel(fan, entry.preset().configure(bounds_of(fan), Fraction(1, 2)), 0)
    return kernel


def as_seed(seed: int) -> int:
    """`seed` as a plain int."""
    return whole("seed", seed)


def estimated_work(entry: Algorithm[Any], parameters: object, graph: Graph[Any]) -> int:
    """About how many steps a run takes. One that could not finish is refused."""
    work = graph.n * entry.effort(parameters) + 4 * graph.m
    if work > _WORK_LIMIT:
        raise InfeasibleBudget(
            f"{entry.name} would take about {work:.0e} steps on this graph, above the limit of "
            f"{_WORK_LIMIT:.0e}; choose a larger epsilon, or another algorithm or preset"
        )
    return work


def _can_compile() -> bool:
    from wakeproof.impl.jit import DISABLED

    return not DISABLED


def _choose_engine(engine: str, *, worth_compiling: bool) -> EngineUsed:
    if engine == "auto":
        return "compiled" if worth_compiling else "reference"
    if engine == "reference":
        return "reference"
    if engine == "compiled":
        return "compiled"
    raise InputError(f"unknown engine {engine!r}; choose from auto, reference, compiled")
