"""`wakeproof prove`: the theorems, the trace checks and the departures from the paper."""

from __future__ import annotations

import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from wakeproof.cli import options, terminal

if TYPE_CHECKING:
    from wakeproof._prove import Proofs
    from wakeproof.proofs.engine.prover import Result


def prove(
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="[THEOREM]...",
            help="Names, or patterns like 'mis-*', to show in full. [default: a table of all]",
        ),
    ] = None,
    only_list: Annotated[bool, Option("--list", help="List the theorems; check nothing.")] = False,
    max_nodes: Annotated[
        int | None,
        Option(metavar="K", help="The size for all bounded theorems. [default: 9 to 12]"),
    ] = None,
    seed: Annotated[int, Option(metavar="S", help="The solvers' random seed.")] = 0,
    effort: Annotated[
        float, Option(metavar="X", help="Allow the solvers X times as many steps for a query.")
    ] = 1,
    export: Annotated[
        Path | None, Option(metavar="FOLDER", help="Also write each query as an SMT-LIB file.")
    ] = None,
    cvc5: Annotated[bool, Option("--cvc5", help="Have cvc5 check each query again.")] = False,
    as_json: options.Json = False,
) -> None:
    """Prove the theorems behind the algorithms, and check runs of the code against them.

    \b
    Examples:
      wakeproof prove
      wakeproof prove mis-part-two
      wakeproof prove M1
      wakeproof prove berge --max-nodes 12 --effort 10
      wakeproof prove --export smt --cvc5
    """
    from wakeproof import _prove
    from wakeproof.formats.documents import json_header

    if only_list:
        rows = _prove.listed(names, max_nodes)
        if as_json:
            terminal.print_json({**json_header(), "theorems": rows})
        else:
            cells = ((row["name"], row["scope"], row["place"]) for row in rows)
            terminal.print_table(("theorem", "scope", "in the paper"), cells)
        return
    with terminal.progress() as progress:
        proofs = options.call(_prove.prove, locals(), theorems=names, progress=progress)
    terminal.show(proofs, lambda proofs: _print_report(proofs, bool(names)), as_json=as_json)
    raise Exit(terminal.EXIT_STATUS[proofs.verdict])


def _print_report(proofs: Proofs, in_full: bool) -> None:
    results, solvers = proofs._results, "z3 and cvc5" if proofs._settings.cvc5 else "z3"
    if not in_full:
        rows = ((result.theorem.name, result.scope, result.verdict) for result in results)
        terminal.print_table(("theorem", "scope", "verdict"), rows)
        print()
    for result in results:
        if in_full or result.verdict != "holds":
            _print_theorem(result, passes=in_full)
    verdicts = Counter(result.verdict for result in results)
    queries = sum(finding.role != "computed" for result in results for finding in result.findings)
    tally = ", ".join(f"{verdict}: {number}" for verdict, number in sorted(verdicts.items()))
    print(f"{tally}; queries to {solvers}: {queries}")
    if not in_full:
        print("From M1 on, 'holds' confirms a departure from the paper's text.")
        print("Not proved: the probabilistic bounds on awake rounds and on the sampled ratio.")
        print("`wakeproof prove THEOREM` shows a statement, its obligations and its countermodels.")


def _print_theorem(result: Result, *, passes: bool) -> None:
    theorem = result.theorem
    print(f"{theorem.name}: {result.verdict} ({result.scope}; {theorem.place})")
    print(_wrapped(theorem.statement, 2))
    if theorem.repairs:
        print(_wrapped(f"The repair rests on {' and '.join(theorem.repairs)}.", 2))
    for finding in result.findings:
        if passes or finding.verdict != "holds":
            status = (
                _PASSED[finding.role] if finding.verdict == "holds" else finding.verdict.upper()
            )
            print(f"    {status:<12}  {finding.label}")
            if finding.detail:
                print(_wrapped(finding.detail, 20))
    print()


_PASSED = {
    "proof": "proved",
    "premises": "satisfiable",
    "twin": "twin refuted",
    "countermodel": "refuted",
    "computed": "checked",
}


def _wrapped(text: str, indent: int) -> str:
    margin = " " * indent
    return textwrap.fill(
        text, 100, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )
