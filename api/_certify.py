"""Judge one answer on one graph, whatever tool it came from."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Generic, TypeVar

from wakeproof.checkers.answers import read_object
from wakeproof.checkers.optima import certificates
from wakeproof.formats.documents import bounds_json, json_header, json_number, witness_json
from wakeproof.formats.objects import GraphLike, L, as_graph
from wakeproof.formats.solutions.reading import read_solution
from wakeproof.reports.wording import size_text
from wakeproof.spec.claims import Verdict, exact
from wakeproof.spec.errors import InputError
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import About, Problem, Specification
from wakeproof.spec.witness import Witness

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True)
class Certification(About, Generic[K]):
    """What `certify` found. An MIS or an invalid answer has no optimum, bound or ratio.

    Attributes:
        verdict: whether the answer is valid and, if a ratio was asked for, within it.
        size: None if the solution spells no answer on this graph, as when it names a non-edge.
        witness: why the verdict is "violated".
        optimum: None where only bounds are known.
        bound: no cover is smaller, or no matching larger.
        best_known: the size of the best valid answer found; the optimum is between it and `bound`.
        ratio_at_most: exact where the optimum is known; None also if no finite ratio holds.
        proof: what shows the bound.
    """

    verdict: Verdict
    valid: bool
    size: Fraction | None
    witness: Witness[K] | None = None
    optimum: Fraction | None = None
    bound: Fraction | None = None
    best_known: Fraction | None = None
    ratio_at_most: Fraction | None = None
    proof: str = ""
    notes: tuple[str, ...] = ()
    _certified: certificates.Certified | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, object]:
        """What `wakeproof certify --json` prints."""
        return {
            **json_header(),
            "problem": self.problem,
            "verdict": self.verdict,
            "valid": self.valid,
            "size": json_number(self.size),
            **bounds_json(self._certified),
            "witness": self.witness and witness_json(self.witness),
            "notes": list(self.notes),
        }


def certify(
    graph: GraphLike[L],
    solution: Iterable[L] | Iterable[tuple[L, L]],
    *,
    problem: Problem,
    ratio: float | Fraction | str | None = None,
    time_limit: float = certificates.DEFAULT_SECONDS,
) -> Certification[L]:
    """Check that `solution` is valid, and prove how far it can be from the optimum.

    `solution` holds nodes, or edges, or maps edges to their values. Matchings of both kinds get
    their exact optimum at any size. For a cover, z3 has `time_limit` seconds to close the gap that
    the reductions leave; a `ratio` that falls into that gap is "inconclusive".

    >>> path = [("a", "b"), ("b", "c"), ("c", "d")]
    >>> print(certify(path, [("b", "c")], problem="matching", ratio=1.5).witness)
    size 1 against a matching of 2: the ratio is above 1.5
    """
    asked = as_problem(problem)
    wanted, network = _wanted(asked, ratio, time_limit), as_graph(graph)
    answer, labels, notes = read_object(asked, network, solution), network.labels, network.notes
    if isinstance(answer, Witness):
        return Certification(asked, "violated", False, None, answer.relabel(labels), notes=notes)
    if flaw := asked.check(network, answer):
        witness = flaw.relabel(labels)
        return Certification(asked, "violated", False, answer.size, witness, notes=notes)
    result: Certification[L] = Certification(asked, "holds", True, answer.size, notes=notes)
    if asked.goal is None:
        return result
    found = certificates.certify(asked, network, answer, seconds=time_limit)
    shown = "optimum", "bound", "best_known", "ratio_at_most", "proof"
    result = replace(result, _certified=found, **{name: getattr(found, name) for name in shown})
    if wanted is None or asked.within(found.size, found.bound, wanted):
        return result
    if asked.within(found.size, found.best_known, wanted):
        return replace(result, verdict="inconclusive")
    sizes = f"size {size_text(found.size)} against a {asked} of {size_text(found.best_known)}"
    excess: Witness[L] = Witness.saying("ratio-exceeded", f"{sizes}: the ratio is above {ratio}")
    return replace(result, verdict="violated", witness=excess)


def certify_file(
    graph: GraphLike[L], solution: str, *, problem: Problem, ratio: str | None, time_limit: float
) -> Certification[L]:
    """`certify` for the solution that is saved in a file, or "-" for standard input."""
    _wanted(as_problem(problem), ratio, time_limit)
    network = as_graph(graph)
    entries, notes = read_solution(solution, as_problem(problem), network)
    result = certify(network, entries, problem=problem, ratio=ratio, time_limit=time_limit)
    return replace(result, notes=notes + result.notes)


def _wanted(
    problem: Specification, ratio: float | Fraction | str | None, time_limit: float
) -> Fraction | None:
    """The exact ratio, once the options have been found usable."""
    if not isinstance(time_limit, int | float) or not time_limit >= 0:
        raise InputError(f"time limit {time_limit!r} is out of range: give 0 seconds or more")
    if ratio is None:
        return None
    if problem.goal is None:
        raise InputError(f"a ratio does not apply to {problem}: any valid answer is right")
    wanted = exact("ratio", ratio)
    if wanted < 1:
        raise InputError(f"ratio={ratio} is out of range: it must be at least 1, for matchings too")
    return wanted
