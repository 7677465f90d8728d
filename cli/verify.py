"""`wakeproof verify`: every built-in algorithm against its claims."""

from pathlib import Path
from typing import Annotated

from typer import Option

from wakeproof.cli import findings, options


def verify(
    max_nodes: findings.MaxNodes = None,
    graphs: findings.Graphs = None,
    examples: findings.Examples = None,
    example_nodes: findings.ExampleNodes = 30,
    seeds: Annotated[
        int, Option(metavar="K", help="Multiply each algorithm's runs on a graph by K.")
    ] = 1,
    seed: findings.Seed = 0,
    problem: Annotated[str | None, Option(metavar="NAME", help="Only this problem.")] = None,
    algorithm: Annotated[str | None, Option(metavar="NAME", help="Only this algorithm.")] = None,
    timeout: findings.Timeout = 10.0,
    save: findings.Save = Path(),
    replay: findings.Replay = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.ReportFile = None,
    as_json: options.Json = False,
) -> None:
    """Check every built-in algorithm against its claims.

    It tries all small graphs, then hard shapes and Hypothesis graphs, against proved optima.

    \b
    Examples:
      wakeproof verify
      wakeproof verify --problem matching --seeds 10 --examples 2000
      wakeproof verify --max-nodes 8
      geng -c 10 12:12 | wakeproof verify --graphs -
    """
    from wakeproof import _verify
    from wakeproof.formats.atomic import check_destinations

    check_destinations(graphs, replay, report=report)
    findings.search(_verify.verify, locals())
