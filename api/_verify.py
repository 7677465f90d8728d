"""Hold every catalogued algorithm against its own claims."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial

from wakeproof._built_in import built_in
from wakeproof._results import Findings
from wakeproof.checkers.running.recognising import check_timeout
from wakeproof.checkers.running.workers import Progress
from wakeproof.checkers.search.driver import Search, retry
from wakeproof.checkers.search.plans import Extent, plan
from wakeproof.checkers.search.replay import TIMEOUT, reproducible
from wakeproof.checkers.search.subjects import Subject, at_least
from wakeproof.formats.counterexamples import read_saved, save_in
from wakeproof.formats.sources import Graphs, given_graphs
from wakeproof.impl import catalogue
from wakeproof.spec.errors import InputError
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import Problem

_EXAMPLES, _EXAMPLE_NODES = 100, 30


def verify(
    *,
    problem: Problem | None = None,
    algorithm: str | None = None,
    max_nodes: int | None = None,
    graphs: Graphs | None = None,
    examples: int | None = None,
    example_nodes: int = _EXAMPLE_NODES,
    seeds: int = 1,
    seed: int = 0,
    timeout: float = TIMEOUT,
    save: str | os.PathLike[str] | None = None,
    replay: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Search for a counterexample to the claims of each built-in preset that can be run.

    `seeds` multiplies a preset's own runs on each graph. The other options are those of `check`.
    """
    at_least(1, seeds=seeds, workers=workers)
    check_timeout(timeout)
    if replay is not None:
        saved = read_saved(replay)
        if saved.preset is None:
            raise InputError(f"{replay} is about {saved.algorithm}; replay it with wakeproof check")
        subjects = [replace(built_in(saved.problem, saved.algorithm, saved.preset), must_happen=())]
        findings = retry(subjects[0], saved.case, timeout, repeatable=saved.repeatable)
    else:
        extent = Extent(max_nodes, given_graphs(graphs), examples, example_nodes, seed)
        stages = plan(extent, examples=_EXAMPLES, labelled_nodes=-1, batch=40)
        subjects, notes = _subjects(problem, algorithm)
        subjects = [replace(subject, seeds=subject.seeds * seeds) for subject in subjects]
        complete = extent.is_at_least_default(_EXAMPLES, _EXAMPLE_NODES)
        if not complete and any(s.must_happen for s in subjects):
            subjects = [replace(subject, must_happen=()) for subject in subjects]
            notes.append("short of the default search, rare events are not required to happen")
        search = Search(subjects, timeout, scheduler, workers, progress)
        findings = search.run(stages, extent)
        findings = replace(findings, notes=tuple(notes))
    keep = None if save is None else partial(save_in, save)
    findings = reproducible(findings, subjects, _name, keep, timeout, verifying=True)
    return Findings(**vars(findings))


def _name(subject: Subject) -> str:
    return f"{subject.name}/{subject.preset}"


def _subjects(problem: str | None, name: str | None) -> tuple[list[Subject], list[str]]:
    """The chosen presets, and a note for each that cannot be run."""
    entries = catalogue.algorithms_for(as_problem(problem)) if problem else catalogue.CATALOGUE
    chosen = [entry for entry in entries if name in (None, entry.name)]
    if not chosen:
        names = ", ".join(dict.fromkeys(entry.name for entry in entries))
        raise InputError(f"unknown algorithm {name!r}; choose from {names}")
    presets = [(entry, preset) for entry in chosen for preset in entry.presets]
    return [built_in(a.problem, a.name, p.name) for a, p in presets if p.trial], [
        f"not checked: {a.problem} {a.name} with preset {p.name}, which is too costly to run"
        for a, p in presets
        if not p.trial
    ]
