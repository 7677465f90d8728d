"""The options that say how to read a graph file, shared by every command that takes one."""

from collections.abc import Callable
from functools import partial, wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Option


def _text(name: str, metavar: str, explanation: str) -> object:
    return Annotated[str | None, Option(name, metavar=metavar, help=explanation)]


_OPTIONS = {
    "format": _text(
        "--format",
        "F",
        "edgelist, dimacs, pace, metis, mtx, gml, graphml, gexf, pajek, graph6, sparse6 or "
        "positions. [default: detected]",
    ),
    "radius": _text("--radius", "R", "The file holds positions: join those at most R apart."),
    "header": Annotated[
        bool | None,
        Option(
            "--header/--no-header",
            help="Whether a table's first row names its columns. [default: detected]",
            show_default=False,
        ),
    ],
    "columns": _text(
        "--columns", "A,B", "A table's columns, by name or number: u,v[,weight] or id,x,y[,z]."
    ),
    "delimiter": _text("--delimiter", "D", "What separates columns: a character, tab or space."),
    "comments": _text("--comments", "C", "What starts a comment line, or none. [default: # and %]"),
    "encoding": _text("--encoding", "NAME", "The file's encoding, such as cp1251."),
    "two_sided": Annotated[
        bool | None,
        Option(
            "--two-sided",
            help="A table's two columns, or a matrix's rows and columns, are two sets of nodes.",
            show_default=False,
        ),
    ],
    "labels": Annotated[
        bool | None,
        Option(
            "--labels/--no-labels",
            help="Name nodes by their labels or by their ids. [default: labels in Pajek only]",
            show_default=False,
        ),
    ],
}
_WITH_WEIGHTS = {  # for a command that has --weights
    "node_weights": _text(
        "--node-weights", "FILE", "A table of nodes and their weights; implies --weights."
    ),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's parameter `read`, a function from GRAPH to a graph, by the options."""

    options = _OPTIONS | (_WITH_WEIGHTS if "weights" in signature(command).parameters else {})

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        chosen = {name: arguments.pop(name, None) for name in options}
        if chosen.get("node_weights"):
            arguments["weights"] = True

        def read(source: str) -> object:
            from wakeproof.formats.objects import Deferred
            from wakeproof.formats.sources import load_graph

            return Deferred(partial(load_graph, source, **chosen))

        command(**arguments, read=read)

    # `read` may be annotated with names that only the type checker imports.
    command.__annotations__.pop("read", None)
    own = signature(command, eval_str=True)
    parameters = [
        *(parameter for name, parameter in own.parameters.items() if name != "read"),
        *(
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for name, annotation in options.items()
        ),
    ]
    vars(with_options)["__signature__"] = own.replace(parameters=parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
