"""The small graphs of the default `verify`, which must leave time for the larger ones."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from wakeproof.checkers.graphs.enumeration import ATLAS_NODES
from wakeproof.checkers.search.runners import Runner
from wakeproof.checkers.search.stages.plans import Extent, Stage, plan
from wakeproof.checkers.search.stages.tasks import Sweep, Tallied, Work
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec.claims import whole

NODES, EXAMPLES, ONE_SHAPE_IN = ATLAS_NODES, 20, 6


def is_brief(extent: Extent) -> bool:
    """Whether no option says which small graphs to try."""
    return extent.max_nodes is None and extent.examples is None and extent.graphs is None


def brief_plan(extent: Extent, subjects: Iterable[Subject]) -> list[Stage]:
    """Of each algorithm, only the first preset meets the largest of all small graphs."""
    firsts = {(s.problem.name, s.name): s.preset for s in reversed(list(subjects))}
    chosen = [(*algorithm, preset) for algorithm, preset in firsts.items()]
    extent = replace(extent, max_nodes=NODES, seed=whole("seed", extent.seed))
    every, shapes, drawn = plan(extent, examples=EXAMPLES, labelled_nodes=-1, batch=24)
    work = [_Only(chosen, s) if len(s.cases[0].nodes) == NODES else s for s in _sweeps(every)]
    turn = slice(extent.seed % ONE_SHAPE_IN, None, ONE_SHAPE_IN)
    some = [Sweep(cases) for sweep in _sweeps(shapes) if (cases := sweep.cases[turn])]
    name = f"{every.name}, or {NODES - 1} for presets other than the default"
    return [Stage(name, work, every.size), replace(shapes, work=some), drawn]


def _sweeps(stage: Stage) -> list[Sweep]:
    return [work for work in stage.work if isinstance(work, Sweep)]


@dataclass(frozen=True)
class _Only(Work):
    presets: Collection[tuple[str, str, str | None]]
    work: Work

    def run(self, runner: Runner, tallied: Tallied) -> None:
        if some := [
            (s, t) for s, t in tallied if (s.problem.name, s.name, s.preset) in self.presets
        ]:
            self.work.run(runner, some)
