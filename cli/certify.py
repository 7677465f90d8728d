"""`wakeproof certify`: judge a saved answer from any tool."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from wakeproof.cli import options, terminal
from wakeproof.cli.reading import with_reading_options
from wakeproof.spec.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Callable

    from wakeproof._certify import Certification
    from wakeproof.formats.objects import Deferred


@with_reading_options
def certify(
    problem: options.ProblemArgument,
    graph: options.GraphArgument,
    solution: Annotated[
        str,
        Argument(
            metavar="SOLUTION",
            help="JSON, CSV, a PACE solution, or a list of nodes or pairs; - for standard input.",
        ),
    ],
    ratio: Annotated[
        str | None, Option(metavar="R", help="Also demand this approximation ratio, 1 or more.")
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="S", help="Seconds for z3 to seek a minimum cover; 0 leaves it out.")
    ] = 10,
    as_json: options.Json = False,
    *,
    read: Callable[[str], Deferred],
) -> None:
    """Check a saved answer from any tool, and prove how far it can be from the optimum.

    \b
    Examples:
      wakeproof certify matching edges.txt pairs.txt
      wakeproof certify cover instance.gr answer.vc --ratio 1.05 --time-limit 60
      wakeproof run mis karate --json | wakeproof certify mis karate -
    """
    from wakeproof._certify import certify_file

    if graph == solution == "-":
        raise InputError("the graph and the solution cannot both come from standard input")
    result = options.call(certify_file, locals(), graph=read(graph))
    terminal.note(*result.notes)
    terminal.show(result, lambda result: _print_summary(result, ratio), as_json=as_json)
    raise Exit(terminal.EXIT_STATUS[result.verdict])


def _print_summary(result: Certification[Any], ratio: str | None) -> None:
    from wakeproof.reports.wording import bounds_text, size_text

    reasons = {
        "holds": "valid" if ratio is None else f"valid, and within the ratio {ratio}",
        "violated": str(result.witness),
        "inconclusive": f"valid, but the bounds leave the ratio {ratio} open; "
        "a longer --time-limit may settle it",
    }
    size = "" if result.size is None else f"size {size_text(result.size)}, "
    terminal.print_fields(
        {
            result.problem: size + ("valid" if result.valid else "not valid"),
            **bounds_text(result._certified),
            "verdict": f"{result.verdict}: {reasons[result.verdict]}",
        }
    )
