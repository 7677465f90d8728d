"""HTML in which every string is text unless `tag` made it, so that no label can become markup."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TypeAlias


class Html:
    """Markup that is safe to embed."""

    def __init__(self, source: str) -> None:
        self.source = source


Content: TypeAlias = "str | Html | Iterable[Content] | None"


def tag(name: str, *children: Content, **attributes: object) -> Html:
    """An element. "div.a.b" has the classes wp-a and wp-b; `stroke_width` is stroke-width."""
    element, *classes = name.split(".")
    if classes:
        attributes["class"] = " ".join(f"wp-{each}" for each in classes)
    listed = "".join(
        f' {key.replace("_", "-")}="{render(f"{x:.5g}" if isinstance(x, float) else str(x))}"'
        for key, x in attributes.items()
        if x is not None
    )
    return Html(f"<{element}{listed}>{render(children)}</{element}>")


def render(content: Content) -> str:
    """The source of `content`. Control characters and lone surrogates show as escapes."""
    if content is None:
        return ""
    if isinstance(content, Html):
        return content.source
    if isinstance(content, str):
        if not content.isprintable():
            content = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in content)
        return escape(content)
    return "".join(map(render, content))


def section(title: str, caption: str | None, *body: Content) -> Html:
    """A card with a heading, and a sentence on how to read it."""
    return tag("section", tag("h2", title), caption and tag("p.caption", caption), body)


def side_by_side(*sections: Content) -> Html:
    """Sections that share a row where the screen is wide enough."""
    return tag("div.row", sections)


def figures(values: Mapping[str, str]) -> Html:
    """The headline numbers, each above its name."""
    tiles = (tag("div", tag("b", value), tag("span", name)) for name, value in values.items())
    return tag("div.figures", tiles)


def facts(values: Mapping[str, Content]) -> Html:
    """Names and values in two columns."""
    return tag("dl", ((tag("dt", name), tag("dd", value)) for name, value in values.items()))


def table(
    header: Sequence[str], rows: Iterable[Sequence[Content]], *, right: Iterable[int] = ()
) -> Html:
    """A table that scrolls sideways on a narrow screen; the columns `right` hold numbers."""
    numeric = set(right)

    def line(kind: str, cells: Sequence[Content]) -> Html:
        styled = (tag(f"{kind}.right" if i in numeric else kind, x) for i, x in enumerate(cells))
        return tag("tr", styled)

    body = tag("tbody", (line("td", row) for row in rows))
    return tag("div.scroll", tag("table", tag("thead", line("th", header)), body))


def preformatted(text: str) -> Html:
    """Code or a program's output, with its lines kept."""
    return tag("pre", ((line, Html("\n")) for line in text.expandtabs().splitlines()))


def key(shape: str, colour: str, text: str) -> Html:
    """One entry of a legend; the shapes are box, dot, hollow, ring, line, thin and dashed."""
    return tag("span.key", tag(f"i.{shape}", style=f"color:{colour}"), text)


def legend(*keys: Content) -> Html:
    """A row of keys."""
    return tag("div.legend", keys)


def shortened(text: str, length: int) -> str:
    """`text`, cut to at most `length` characters."""
    return text if len(text) <= length else text[: length - 1] + "…"
