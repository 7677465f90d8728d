"""Charts whose marks are SVG that stretches, and whose axes are text that stays legible."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from wakeproof.reports.markup import Content, Html, key, legend, tag
from wakeproof.reports.style import BLUE, INK, PALE, SKY
from wakeproof.reports.wording import span_text
from wakeproof.spec.graph import Counts, Graph, plural

_MOST_BARS = 40


class Axis(NamedTuple):
    """An axis from 0 to `length`, with a label at each of some places."""

    title: str
    length: float
    ticks: Mapping[float, str]


def frame(marks: Content, x: Axis, y: Axis, *, height: int = 170) -> Html:
    """`marks`, drawn with y upward in the units of the two axes, inside those axes."""
    upward = tag("g", marks, transform=f"matrix(1 0 0 -1 0 {y.length:g})")
    picture = tag(
        "svg",
        upward,
        viewBox=f"0 0 {x.length:g} {y.length:g}",
        preserveAspectRatio="none",
        role="img",
        aria_label=f"{y.title} against {x.title}",
    )
    ticks = (
        tag(f"span.{name}", label, style=f"{side}:{at / axis.length:.2%}")
        for name, side, axis in (("x", "left", x), ("y", "bottom", y))
        for at, label in axis.ticks.items()
    )
    plot = tag("div.plot", picture, ticks, style=f"height:{height}px")
    return tag("div", tag("div.axis", y.title), plot, tag("div.axis.below", x.title))


def round_step(span: float, most: int) -> int:
    """The least of 1, 2, 5, 10, 20, … that covers `span` in at most `most` steps."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step * most >= span))


def brief(number: float) -> str:
    """A number short enough for an axis: 950, 2,500, 40k, 1.5M."""
    for unit, suffix, start in ((1e9, "G", 1e9), (1e6, "M", 1e6), (1e3, "k", 1e4)):
        if number >= start:
            return f"{number / unit:.4g}{suffix}"
    return f"{number:,g}"


def hairline(path: str, colour: str, dashes: str | None = None) -> Html:
    """A line one pixel wide, however the chart is stretched."""
    return tag(
        "path", d=path, stroke=colour, stroke_dasharray=dashes, vector_effect="non-scaling-stroke"
    )


def _columns(
    heights: Sequence[float], tips: Sequence[str], x: Axis, title: str, over: Content = None
) -> Html:
    """A column for each unit of `x`, on a height of 100. Only a zero is invisible."""
    step = round_step(max(heights), 4)
    top = step * max(math.ceil(max(heights) / step), 1)
    ticks = {100 * value / top: brief(value) for value in range(0, top + 1, step)}
    grid = hairline("".join(f"M0 {at:g}H{x.length:g}" for at in ticks), PALE)
    columns = (
        tag("rect", tag("title", tip), x=i + 0.08, width=0.84, height=max(100 * value / top, 1.0))
        for i, (value, tip) in enumerate(zip(heights, tips, strict=True))
        if value
    )
    return frame((grid, tag("g", columns, fill=BLUE), over), x, Axis(title, 100, ticks))


def spread(awake: Counts) -> Html:
    """How many nodes spent how many awake rounds, with the mean marked."""
    width = round_step(int(awake.max()) + 1, _MOST_BARS)
    nodes = np.bincount(awake // width, minlength=5).tolist()
    tips = [
        f"{plural(many, 'node')} awake for {span_text(i * width, (i + 1) * width - 1)} rounds"
        for i, many in enumerate(nodes)
    ]
    step = max(round_step(len(nodes) * width, 7), width)
    ticks = {(value + 0.5) / width: brief(value) for value in range(0, len(nodes) * width, step)}
    mean = hairline(f"M{(awake.mean() + 0.5) / width:.3f} 0V100", INK, "4 3")
    chart = _columns(nodes, tips, Axis("awake rounds", len(nodes), ticks), "nodes", mean)
    return tag("div", chart, legend(key("dashed", INK, f"mean: {awake.mean():,.2f}")))


def by_degree(graph: Graph[Any], awake: Counts) -> Html:
    """The mean awake rounds of the nodes of each degree, or of each doubling range of degrees."""
    if graph.max_degree < _MOST_BARS:
        lows = list(range(max(graph.max_degree + 1, 5)))
        title, step = "degree", round_step(len(lows), 7)
    else:
        lows = [0, *(2**power for power in range(graph.max_degree.bit_length()))]
        title, step = "degree, from each value to just under its double", -(-len(lows) // 7)
    group = np.searchsorted(lows, graph.degrees, side="right") - 1
    nodes = np.bincount(group, minlength=len(lows))
    means = (np.bincount(group, awake, len(lows)) / np.maximum(nodes, 1)).tolist()
    highs = [*(low - 1 for low in lows[1:]), max(graph.max_degree, lows[-1])]
    tips = [
        f"{plural(many, 'node')} of degree {span_text(low, high)}: {mean:,.2f}"
        for many, low, high, mean in zip(nodes.tolist(), lows, highs, means, strict=True)
    ]
    ticks = {i + 0.5: brief(lows[i]) for i in range(0, len(lows), step)}
    return _columns(means, tips, Axis(title, len(lows), ticks), "mean awake rounds")


def bar(start: float, end: float, colour: str = BLUE) -> Html:
    """The stretch between two shares of a track."""
    width = max(end - start, 0.008 if end > start else 0)
    stretch = f"{min(start, 1 - width):.2%}", f"{width:.2%}"
    return tag("svg.bar", tag("rect", x=stretch[0], width=stretch[1], height=12, fill=colour))


def bars(rows: Iterable[tuple[str, float, str]]) -> Html:
    """For each (name, value, the value as text), a bar from zero. The least stands out."""
    listed = list(rows)
    values = [value for _, value, _ in listed]
    cells = (
        (
            tag("span", name),
            bar(0, value / (max(values) or 1), BLUE if value == min(values) else SKY),
            tag("span.right", tag("b", text) if value == min(values) else text),
        )
        for name, value, text in listed
    )
    return tag("div.bars", cells)
