"""The options that say how to read a graph file, shared by every command that takes one."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Option


def _text(name: str, metavar: str, explanation: str) -> object:
    return Annotated[str | None, Option(name, metavar=metavar, help=explanation)]


_OPTIONS = {
    "format": _text(
        "--format",
        "F",
        "edgelist, dimacs, pace, metis, mtx, gml, graphml, graph6, sparse6 or positions. "
        "[default: detected]",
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
        "--columns", "A,B", "A table's columns to read, by name or number: two ends, or id,x,y[,z]."
    ),
    "delimiter": _text("--delimiter", "D", "What separates columns: a character, tab or space."),
    "comments": _text("--comments", "C", "What starts a comment line, or none. [default: # and %]"),
    "encoding": _text("--encoding", "NAME", "The file's encoding, such as cp1251."),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's parameter `read`, a function from GRAPH to a graph, by the options."""

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        chosen = {name: arguments.pop(name, None) for name in _OPTIONS}

        def read(source: str) -> object:
            from wakeproof.formats.objects import Deferred
            from wakeproof.formats.sources import load_graph

            return Deferred(lambda: load_graph(source, **chosen))

        command(**arguments, read=read)

    # `read` may be annotated with names that only the type checker imports.
    command.__annotations__.pop("read", None)
    own = signature(command, eval_str=True)
    parameters = [
        *(parameter for name, parameter in own.parameters.items() if name != "read"),
        *(
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for name, annotation in _OPTIONS.items()
        ),
    ]
    vars(with_options)["__signature__"] = own.replace(parameters=parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
