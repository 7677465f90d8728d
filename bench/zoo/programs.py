"""Node programs for an MIS: right ones, and ones that trust more than the model promises."""

from itertools import count


def _contest(node, key, phases=None):
    for phase in phases or count():
        mine = key(phase)
        rivals = yield node.broadcast(mine)
        wins = all(mine <= other for other in rivals.values())
        heard = yield node.broadcast(wins)
        if wins or any(heard.values()):
            return wins
    return False


def _ranks(node):
    return lambda phase: (node.coins.below(2**20, "rank", phase), node.id)


def luby(node):
    return (yield from _contest(node, _ranks(node)))


def by_id_in_turn(node):
    """Each node decides in the round of its id, and listens until then."""
    covered = False
    for _ in range(node.id):
        covered |= bool((yield node.listen()))
    if not covered:
        yield node.broadcast(True)
    return not covered


def luby_gives_up(node):
    """After 2·log n + 2 phases, which suffice only with high probability."""
    phases = range(2 * node.bounds.n.bit_length() + 2)
    return (yield from _contest(node, _ranks(node), phases))


def packs_the_id_in_a_byte(node):
    return (
        yield from _contest(node, lambda p: node.coins.below(64, "rank", p) << 8 | node.id & 255)
    )


def takes_port_0_for_the_least_id(node):
    while True:
        ids = yield node.broadcast(node.id)
        wins = not ids or node.id < ids[min(ids)]
        heard = yield node.broadcast(wins)
        if wins or any(heard.values()):
            return wins


def starts_from_node_0(node):
    """On a tree, every other level of a search from the node with id 0, which need not exist."""
    level = 0
    while node.id and level < node.bounds.n:
        level += 1
        if (yield node.listen()):
            break
    yield node.broadcast(True)
    return level % 2 == 0


def backs_off_for_long(node):
    """Once in 3,000 times a node waits a million rounds, which ruins the mean."""
    member = yield from luby(node)
    if node.id == 0 and node.coins.chance(1, 3000, "back off"):
        yield node.listen(at=10**6)
    return member


def fixed_ranks(node):
    """Right, but a rank by degree and id can keep a node awake for n rounds."""
    return (yield from _contest(node, lambda _: (node.degree, node.id * 7919 % 101, node.id)))


def packs_the_id_in_16_bits(node):
    return (
        yield from _contest(
            node, lambda p: node.coins.below(2**20, "rank", p) << 16 | node.id & 0xFFFF
        )
    )
