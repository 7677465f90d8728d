"""The three kinds of solver behind one face: a case goes in, an attempt comes out."""

from __future__ import annotations

import os
import random
import shlex
import subprocess
import tempfile
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain
from typing import Any, ClassVar

import numpy as np

from wakeproof.checkers.answers import read_lines, read_object
from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.running.sandbox import Overtime, Stopped
from wakeproof.impl.model.coins import ChosenCoins, CoinSource, Draw, SeededCoins
from wakeproof.impl.model.node import Node, Program
from wakeproof.impl.model.outputs import assemble
from wakeproof.impl.model.simulator import execute
from wakeproof.spec.errors import InputError, ModelViolation
from wakeproof.spec.graph import Graph
from wakeproof.spec.specification import Answer, Specification
from wakeproof.spec.witness import Witness

AWAKE_LIMIT = 100_000  # a node that is awake for longer counts as never stopping
_OUTPUT_LIMIT = 2**24  # bytes of a command's answer


@dataclass(frozen=True)
class Attempt:
    """One run. `answer` is a witness if there is none to judge. Only node programs have costs."""

    answer: Answer | Witness[int]
    output: str = ""
    awake: Sequence[int] = ()
    rounds: int = 0
    events: Mapping[str, int] = field(default_factory=dict)
    stages: Mapping[str, int] = field(default_factory=dict)  # awake rounds, over all nodes


class Solver(ABC):
    """Something that answers a problem. A call reports the solver's faults; it raises none."""

    has_coins: ClassVar[bool] = False
    trusted: ClassVar[bool] = False  # needs no sandbox, and draws only from its coins

    @abstractmethod
    def __call__(self, case: Case) -> Attempt:
        """Run once."""


@dataclass(frozen=True)
class FunctionSolver(Solver):
    """A function from a networkx graph to nodes or edges.

    `by_position` and `by_name` say how it takes the "graph" and, if at all, the "seed".
    """

    problem: Specification
    function: Callable[..., object]
    by_position: Sequence[str] = ("graph",)
    by_name: Mapping[str, str] = field(default_factory=dict)

    def __call__(self, case: Case) -> Attempt:
        graph = case.to_networkx()
        given = {"graph": graph, "seed": case.seed}
        _seed_global_generators(case.seed)
        try:
            returned = self.function(
                *(given[what] for what in self.by_position),
                **{name: given[what] for name, what in self.by_name.items()},
            )
            answer = read_object(self.problem, case.graph, returned)
            return Attempt(_change_to(graph, case.graph) or answer)
        except BaseException as error:
            return raised(error)


class ProgramSolver(Solver):
    """A node program, run in the simulator."""

    has_coins = True
    problem: Specification
    inputs: Sequence[object] | None = None

    @abstractmethod
    def program_for(self, graph: Graph[Any]) -> Callable[[Node[Any]], Program[object]]:
        """What each node of `graph` runs."""

    def __call__(self, case: Case) -> Attempt:
        coins = _Scripted(case.coins, case.seed) if case.coins else SeededCoins(case.seed)
        if not self.trusted:
            _seed_global_generators(case.seed)
        return self.run(case.graph, coins)

    def run(self, graph: Graph[Any], coins: CoinSource) -> Attempt:
        """Run once, with any source of coins."""
        try:
            program = self.program_for(graph)
            run = execute(program, graph, coins, inputs=self.inputs, awake_limit=AWAKE_LIMIT)
            answer = assemble(self.problem, graph, run.outputs)
        except ModelViolation as violation:
            return Attempt(Witness.saying("model-violation", str(violation)))
        except BaseException as error:
            if self.trusted and isinstance(error, KeyboardInterrupt | Overtime):
                raise
            return raised(error)
        meters = run.meters
        stages = {name: stage.awake for name, stage in meters.stages.items()}
        return Attempt(answer, "", meters.awake.tolist(), meters.rounds, run.events, stages)


@dataclass
class GivenProgram(ProgramSolver):
    """A user's node program, with each node's input by id."""

    problem: Specification
    program: Callable[[Node[Any]], Program[object]]
    inputs: Sequence[object] | None = None

    def program_for(self, graph: Graph[Any]) -> Callable[[Node[Any]], Program[object]]:
        return self.program


@dataclass(frozen=True)
class CommandSolver(Solver):
    """A program that reads a PACE graph on standard input and prints its answer."""

    problem: Specification
    arguments: tuple[str, ...]

    def __call__(self, case: Case) -> Attempt:
        with tempfile.TemporaryFile() as given:
            given.write(case.to_pace().encode())
            given.seek(0)
            environment = os.environ | {"WAKEPROOF_SEED": str(case.seed)}
            try:
                process = subprocess.Popen(
                    self.arguments, stdin=given, stdout=subprocess.PIPE, env=environment
                )
            except OSError as error:
                command = shlex.join(self.arguments)
                raise InputError(f"cannot start {command}: {error.strerror}") from None
        with process:
            assert process.stdout
            printed = process.stdout.read(_OUTPUT_LIMIT)
            if len(printed) == _OUTPUT_LIMIT:
                process.kill()
                return Attempt(Witness.saying("malformed-answer", "printed 16 MiB and went on"))
        if process.returncode:
            return Attempt(Stopped.with_status(process.returncode).witness)
        text = printed.decode("utf-8-sig", errors="replace")
        return Attempt(read_lines(self.problem, case.graph, text))


def raised(error: BaseException) -> Attempt:
    """The attempt that ended in `error`, with the part of the traceback that is the solver's."""
    report = traceback.TracebackException.from_exception(error)
    while report.stack and _is_ours(report.stack[0]):
        del report.stack[0]
    text = traceback.format_exception_only(error)[-1 - len(getattr(error, "__notes__", ()))]
    witness: Witness[int] = Witness.saying("raised", f"raised {' '.join(text.split())[:300]}")
    return Attempt(witness, "".join(report.format())[-4000:])


def _is_ours(frame: traceback.FrameSummary) -> bool:
    """Whether `frame` only passes the call on, as the simulator and wrappers do."""
    ours = __file__, execute.__code__.co_filename
    return frame.filename in ours or "self.__wrapped__(" in (frame.line or "")


def _seed_global_generators(seed: int) -> None:
    """A solver that takes no seed usually draws from one of these, and so can still be replayed."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


def _change_to(given: Any, graph: Graph[Any]) -> Witness[int] | None:
    """How the networkx graph `given` differs from the `graph` that it was."""
    for v, label in enumerate(graph.labels):
        if label not in given:
            return Witness("changed-input", (v,), "changed its input: node {0} is gone")
    for u, v in graph.edges():
        if not given.has_edge(graph.labels[u], graph.labels[v]):
            text = "changed its input: edge {0}–{1} is gone"
            return Witness("changed-input", (u, v), text, ((u, v),))
    attributes = [data for _, _, data in given.edges(data=True)]
    if (len(given), len(attributes)) != (graph.n, graph.m):
        return Witness("changed-input", (), "changed its input: it added nodes or edges")
    for name in chain(given.graph, *attributes, *given.nodes.values()):
        return Witness.saying("changed-input", f"changed its input: it set the attribute {name!r}")
    return None


class _Scripted(ChosenCoins):
    """Chosen outcomes first, then fair ones, so that a program that retries on a tie still ends."""

    def __init__(self, script: Sequence[int], seed: int) -> None:
        super().__init__()
        self._script, self._fair = iter(script), SeededCoins(seed)

    def choose(self, draw: Draw, options: int, weights: Sequence[int] | None) -> int:
        if (choice := next(self._script, None)) is not None:
            return choice % options
        if weights is None:
            return self._fair.below(draw, options)
        return self._fair.bucket(draw, list(accumulate(weights)))
