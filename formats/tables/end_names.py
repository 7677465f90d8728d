"""Which pairs of columns are named like the two ends of an edge.

Two names pair up if they differ in one word, and those words are opposites: `from_station` and
`to_station`, `gene1` and `gene2`. What is left of the names is the stem, which says what they hold.
"""

import re
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from wakeproof.formats.tables.headers import Match, simplified

_NODE = (
    "(?:node|vertex|id|name|label|user|gene|protein|actor|author|person|sensor|end|point|column)"
)
_MEASURE = re.compile(
    "(?:date|time|stamp|year|month|day|hour|weight|score|count|type|port){1,3}"
    "|pos|position|lat|latitude|lon|lng|long|longitude|at|[xyz]"
)
_OPPOSITES = (
    ("source|src", "target|tgt|trg|dst|destination|dest|sink"),
    ("from", "to"),
    ("origin|orig|sender|parent", "destination|dest|receiver|recipient|child"),
    ("subject", "object"),
    ("start|tail", "end|head|stop"),
    ("u|i|v1", "v|j|v2"),
    ("1|a", "2|b"),
)
SOURCE, _FROM, _ORIGIN, _SUBJECT, _START, _LETTER, _SUFFIX = range(len(_OPPOSITES))
_MOST_MARKED = 24  # columns with words of one kind that are paired up
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")


class Ends(NamedTuple):
    """Two columns whose names pair up. `plain` if the stem, if any, only says "node"."""

    u: int
    v: int
    opposites: int
    plain: bool


def named_ends(names: list[str]) -> list[Ends]:
    """The pairs with the most telling names, from left to right."""
    names = [re.sub(r"[(\[].*", "", name[:50]) for name in names[:200]]
    ranked: dict[tuple[bool, bool], dict[tuple[int, int], Ends]] = {}
    for kind, words in enumerate(_OPPOSITES):
        sources, targets = ([_stem(name, word) for name in names] for word in words)
        marked = [c for c in range(len(names)) if (sources[c], targets[c]) != (None, None)]
        for u, v in permutations(marked[:_MOST_MARKED], 2):
            stem, other = sources[u], targets[v]
            if stem is None or other is None or is_measure(stem):
                continue
            plain = all(re.fullmatch(f"{_NODE}*", each) for each in (stem, other))
            # Alone, such words as start, i or 1 tell little: they count only in front.
            vague = kind >= _START and not (stem and other) and simplified(names[u]) != "u"
            if vague and (kind == _SUFFIX or {u, v} != {0, 1}):
                continue
            if plain or (stem == other and kind != _LETTER):
                plain &= not vague
                rank = ranked.setdefault((not plain, stem != other), {})
                rank.setdefault((u, v), Ends(u, v, kind, plain))
    return sorted(ranked[min(ranked)].values()) if ranked else []


def recognise_ends(names: list[str]) -> Match | None:
    """Whether a row could be a header. Labels too end in 1 and 2, so then the stem must tell."""
    for u, v, kind, plain in named_ends(names):
        if plain or kind != _SUFFIX:
            return Match((u, v), sure=plain and kind in (SOURCE, _FROM))
    return None


def is_measure(name: str) -> bool:
    """Whether a name says that its column describes an edge, as `timestamp` and `weight` do."""
    return _MEASURE.fullmatch(simplified(name)) is not None


@lru_cache(maxsize=4096)
def _stem(name: str, word: str) -> str | None:
    """What is left of a name without this word; None if it has no such word."""
    if joined := re.fullmatch(f"({_NODE}*)(?:{word})({_NODE}*)", simplified(name)):
        return joined[1] + joined[2]
    words = [each.casefold() for each in _WORD.findall(name)]
    for place, each in enumerate(words):
        if re.fullmatch(word, each):
            return "".join(words[:place] + words[place + 1 :])
    return None
