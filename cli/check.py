"""`wakeproof check`: anyone's solver against its claims."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from wakeproof.cli import findings, options, terminal
from wakeproof.spec.errors import InputError


def check(
    problem: options.ProblemArgument,
    solver: Annotated[
        str | None,
        Argument(
            metavar="[MODULE:FUNCTION]",
            help="A function of a networkx graph, or a node program. FILE.py:FUNCTION works too, "
            "and so does a built-in ALGORITHM or ALGORITHM/PRESET.",
        ),
    ] = None,
    command: Annotated[
        str | None,
        Option(metavar="CMD", help="Or a program: a PACE .gr graph in, the answer out. No shell."),
    ] = None,
    maximal: Annotated[
        bool, Option("--maximal", help="Claim that no edge can be added to the matching.")
    ] = False,
    ratio: Annotated[
        str | None, Option(metavar="R", help="Claim a size within R of the optimum; 1 is optimal.")
    ] = None,
    no_augmenting_path: Annotated[
        int | None, Option(metavar="L", help="Claim that none has L edges or fewer.")
    ] = None,
    awake: Annotated[
        str | None, Option(metavar="B", help="Claim that no node is awake for more than B rounds.")
    ] = None,
    rounds: Annotated[str | None, Option(metavar="B", help="Claim at most B rounds.")] = None,
    in_expectation: Annotated[
        bool,
        Option(
            "--in-expectation",
            help="--ratio, --rounds and --awake (averaged over the nodes) bound a mean.",
        ),
    ] = False,
    max_nodes: findings.MaxNodes = None,
    graphs: findings.Graphs = None,
    examples: findings.Examples = None,
    example_nodes: findings.ExampleNodes = 40,
    seeds: Annotated[
        int | None, Option(metavar="K", help="Runs on each graph. [default: 3; a command 1]")
    ] = None,
    seed: findings.Seed = 0,
    timeout: findings.Timeout = 10.0,
    save: findings.Save = Path(),
    replay: findings.Replay = None,
    exact: Annotated[
        str | None,
        Option(metavar="GRAPH", help="No search: enumerate a node program's coins on one graph."),
    ] = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.ReportFile = None,
    as_json: options.Json = False,
) -> None:
    """Find the smallest graph that breaks your solver.

    If there is none, say what was checked. Validity is always claimed; the options claim more.

    \b
    Examples:
      wakeproof check matching networkx:maximal_matching --maximal --ratio 2
      wakeproof check cover solvers/cover.py:greedy --ratio 2 --in-expectation
      wakeproof check cover --command './my_solver --fast' --ratio 1
      wakeproof check mis my_module:my_node_program --exact cycle:n=3
    """
    from wakeproof import _check
    from wakeproof.formats.atomic import check_destinations

    if exact is not None:
        others = command, ratio, no_augmenting_path, awake, rounds, graphs, replay, report
        if solver is None or maximal or in_expectation or any(x is not None for x in others):
            raise InputError("--exact takes a node program, and no claim, search or report")
        _analyse(problem, solver, exact, timeout, as_json)
    check_destinations(solver and solver.rpartition(":")[0], graphs, replay, report=report)
    findings.search(_check.check, locals())


def _analyse(problem: str, program: str, source: str, timeout: float, as_json: bool) -> None:
    from wakeproof._check import exact_analysis
    from wakeproof.formats.documents import json_header
    from wakeproof.formats.sources import load_graph

    graph = load_graph(source)
    terminal.note(*graph.notes)
    analysis = options.call(exact_analysis, locals())
    verdict = "violated" if analysis.witness else "holds"
    fields = {name: None if x is None else str(x) for name, x in vars(analysis).items()}
    if as_json:
        counted = {"outcomes": analysis.outcomes}
        terminal.print_json({**json_header(), "verdict": verdict, **fields, **counted})
    else:
        terminal.print_fields({name.replace("_", " "): x for name, x in fields.items() if x})
    raise Exit(terminal.EXIT_STATUS[verdict])
