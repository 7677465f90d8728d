"""GraphML, streamed through expat: no tree is built and no entity is expanded or fetched."""

from xml.parsers import expat

from wakeproof.formats import limits
from wakeproof.formats.graphs.declared import COORDINATES, Declarations
from wakeproof.formats.text import Text, shown
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph


def read_graphml(text: Text) -> Graph[str]:
    """The graph of a GraphML file, labelled by the nodes' ids. Nested graphs are flattened."""
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._content = text.content.lstrip()  # XML allows nothing before its declaration
        self._lines_above = text.line_at(len(text.content) - len(self._content)) - 1
        self._parser = expat.ParserCreate()
        self._declared = Declarations(text)
        self._open: list[str] = []  # the elements around the parser; "" for one that is foreign
        self._nodes: list[dict[str, str]] = []  # the attributes of the open nodes
        self._axes: dict[str, str] = {}  # the coordinate that a key stands for
        self._axis: str | None = None  # the coordinate being read
        self._graphs = 0
        self._nested = False

    def read(self) -> Graph[str]:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._entity
        try:
            parser.Parse(self._content, True)
        except expat.ExpatError as error:
            cut = self._open and not self._content.rstrip().endswith("graphml>")
            raise self._error(
                f"{'the file is truncated' if cut else 'the XML is malformed'} "
                f"({expat.ErrorString(error.code)})"
            ) from None
        if self._graphs != 1:
            held = f"{self._graphs:,} graphs, and one is needed" if self._graphs else "no <graph>"
            raise self._text.error(None, f"the file holds {held}")
        return self._declared.graph(*["flattened the graphs nested in nodes"] * self._nested)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _error(self, message: str) -> InputError:
        return self._text.error(self._line, message)

    def _entity(self, name: str, *_: object) -> None:
        raise self._error(f"entity declarations such as {shown(name)} are refused")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= limits.MAX_DEPTH:
            raise self._error(f"elements nest past the limit of {limits.MAX_DEPTH} levels")
        name = tag.rpartition(":")[2]
        match self._open[-1] if self._open else None, name:
            case None, "graphml":
                pass
            case None, _:
                raise self._error(f"this XML is not GraphML: its root is {shown(tag)}")
            case "graphml", "key":
                axis = attributes.get("attr.name", "").lower()
                if axis in COORDINATES:
                    self._axes[attributes.get("id", "")] = axis
            case "graphml" | "node" | "edge" as parent, "graph":
                self._graphs += parent == "graphml"
                self._nested |= parent != "graphml"
                self._declared.directed |= attributes.get("edgedefault") == "directed"
            case "graph", "node" if self._graphs == 1:
                self._nodes.append({})
                self._declared.add_node(self._line, attributes.get("id"), self._nodes[-1])
            case "graph", "edge" if self._graphs == 1:
                self._declared.directed |= attributes.get("directed") in ("true", "1")
                self._declared.add_edge(
                    self._line, attributes.get("source"), attributes.get("target")
                )
            case "graph" | "node", "hyperedge" | "locator":
                raise self._error(f"a <{name}> cannot be read into a simple graph")
            case "graphml" | "node" | "edge", "node" | "edge":
                raise self._error(f"this <{name}> is not directly in a <graph>")
            case "node", "data":
                self._axis = self._axes.get(attributes.get("key", ""))
            case _:
                if name == "Geometry" and self._nodes:  # yEd's place for coordinates
                    self._nodes[-1].update(x=attributes.get("x", ""), y=attributes.get("y", ""))
                name = ""
        self._open.append(name)

    def _end(self, tag: str) -> None:
        self._axis = None
        if self._open.pop() == "node":
            self._nodes.pop()

    def _characters(self, data: str) -> None:
        if self._axis:
            self._nodes[-1][self._axis] = self._nodes[-1].get(self._axis, "") + data
