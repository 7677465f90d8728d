"""From the records of the larger graphs to verdicts, joined with those of the small ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from wakeproof.checkers.search.findings import ClaimResult
from wakeproof.checkers.search.subjects import Subject
from wakeproof.checkers.verifying.bounds import Reading
from wakeproof.checkers.verifying.larger import Record
from wakeproof.spec.claims import Claim, Verdict
from wakeproof.spec.graph import plural

STOPPED = "the search stopped at the failure of another claim"


@dataclass(frozen=True)
class BoundResult(ClaimResult):
    """A claim that met the larger graphs: where it came nearest to its bound, and cost most."""

    nearest: Reading | None = None
    highest: Reading | None = None


def nearest_of(result: ClaimResult) -> Reading | None:
    """Where the claim came closest to its bound on the larger graphs, if it met them."""
    return result.nearest if isinstance(result, BoundResult) else None


def basis(result: ClaimResult) -> str:
    """Why we believe the claim. Of a user's solver we know no proof."""
    claim = result.claim
    return "proved" if result.preset and not claim.tested and claim.mode != "measured" else "tested"


def unjudged(subject: Subject, reason: str) -> list[BoundResult]:
    """An inconclusive result for each claim."""
    about = subject.problem, subject.name, subject.preset, subject.epsilon
    return [BoundResult(*about, claim, "inconclusive", reason, 0, 0) for claim in subject.claims]


def conclude(record: Record, *, whole: bool = True) -> Iterator[BoundResult]:
    """One result for each claim. Only the `whole` stage has to have seen every event."""
    for result in unjudged(record.candidate.subject, ""):
        claim, fault = result.claim, record.fault
        readings = record.readings(claim)
        nearest = max(readings, key=lambda reading: reading.share, default=None)
        highest = max(readings, key=lambda reading: reading.value, default=None)
        worst = highest if claim.property == "ratio" else None
        verdict, established = _verdict(record, claim, nearest, whole)
        yield replace(
            result,
            verdict=verdict,
            established=established,
            graphs=len(record.series),
            runs=record.runs,
            worst_ratio=worst.value if worst else None,
            worst_graph=worst.on.case.graph if worst else None,
            counterexample=fault if fault and fault.claim == claim else None,
            nearest=nearest,
            highest=highest,
        )


def _verdict(
    record: Record, claim: Claim, nearest: Reading | None, whole: bool
) -> tuple[Verdict, str]:
    if fault := record.fault:
        if fault.claim != claim:
            return "inconclusive", STOPPED
        return "inconclusive" if fault._unfinished else "violated", str(fault.witness)
    if record.unsettled or not record.series:
        return "inconclusive", record.unsettled or "no graph was tried"
    seen = set().union(*(series.events for series in record.series.values()))
    absent = [event for event in record.candidate.must_happen if event not in seen]
    if claim.of and claim.property == "awake" and nearest and not nearest.value:
        absent.append(claim.of)
    if absent and whole:
        return "inconclusive", f"no run had any {', '.join(absent)}, so a pass would mean little"
    held = "held" if claim.mode == "always" else "not refuted"
    largest = max(len(specimen.case.nodes) for specimen in record.series)
    graphs = f"{plural(len(record.series), 'graph')} of up to {plural(largest, 'node')}"
    return "holds", f"{held} on {graphs}" + (f"; nearest: {nearest}" if nearest else "")


def joined(small: Sequence[ClaimResult], larger: Iterable[BoundResult]) -> list[ClaimResult]:
    """One result for each claim that either stage judged, with those of a preset together."""
    results = {_key(result): result for result in small}
    for result in larger:
        earlier = results.get(_key(result))
        results[_key(result)] = _both(earlier, result) if earlier else result
    presets = list(dict.fromkeys(key[:3] for key in results))
    return sorted(results.values(), key=lambda result: presets.index(_key(result)[:3]))


def _key(result: ClaimResult) -> tuple[object, ...]:
    return result.problem, result.algorithm, result.preset, result.epsilon, result.claim


def _both(small: ClaimResult, larger: BoundResult) -> ClaimResult:
    if small.verdict != "holds" and not larger.counterexample:
        return small
    worst = max(small, larger, key=lambda result: result.worst_ratio or 0)
    before = f"{small.established}; " * (larger.verdict == "holds")
    return replace(
        larger,
        established=before + larger.established,
        graphs=small.graphs + larger.graphs,
        runs=small.runs + larger.runs,
        worst_ratio=worst.worst_ratio,
        worst_graph=worst.worst_graph,
    )
