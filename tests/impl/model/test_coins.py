from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import chisquare

from wakeproof.impl.model.coins import Coins, SeededCoins, step
from wakeproof.spec.errors import InputError, ModelViolation

from support import FixedCoins


def test_the_stream_is_splitmix64():
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [step(1234567, i) for i in range(3)] == published


def test_a_draw_depends_on_its_name_and_nothing_else():
    def draw(seed=0, node=0, purpose="a", index=0, fork=None):
        coins = Coins(SeededCoins(seed), node)
        return (coins if fork is None else coins.fork(fork)).below(2**62, purpose, index)

    others = [draw(seed=1), draw(seed=-1), draw(node=1), draw(purpose="b"), draw(index=1)]
    assert len({draw(), draw(fork=0), draw(fork=1), *others}) == 8
    assert draw() == draw()


@pytest.mark.parametrize("bound", [6, 6 * 2**60, 6 * 10**40])
def test_draws_are_uniform_across_nodes(bound):
    counts = [0] * 6
    for node in range(6000):
        counts[Coins(SeededCoins(0), node).below(bound, "die") * 6 // bound] += 1
    assert chisquare(counts).pvalue > 1e-4


def test_weighted_draws_follow_their_weights():
    draws = [Coins(SeededCoins(0), 0).weighted([1, 0, 3], "w", i) for i in range(4000)]
    assert chisquare([draws.count(0), draws.count(2)], [1000, 3000]).pvalue > 1e-4


@pytest.mark.parametrize("last", [False, True])
def test_an_adversary_cannot_choose_the_impossible(last):
    coins = Coins(FixedCoins(last=last), 0)
    assert coins.chance(3, 3, "sure")
    assert not coins.chance(0, 3, "never")
    assert coins.weighted([0, 1, 1, 0], "middle") == 1 + last


def test_numpy_integers_draw_as_plain_ones():
    coins = Coins(SeededCoins(0), 0)
    assert coins.below(np.int64(10**9), "x", np.int32(3)) == coins.below(10**9, "x", 3)
    assert coins.weighted(np.arange(99), "x") == coins.weighted(range(99), "x")


def test_a_chosen_outcome_is_not_reused_under_other_odds():
    coins = Coins(FixedCoins(last=True), 0)
    assert coins.below(10, "pick") == coins.below(10, "pick") == 9
    with pytest.raises(ModelViolation, match="'pick' with index 0 is asked for again"):
        coins.below(2, "pick")


def test_senseless_draws_are_refused():
    coins = Coins(SeededCoins(0), 0)
    for draw in (
        lambda: coins.below(0, "x"),
        lambda: coins.chance(3, 2, "x"),
        lambda: coins.weighted([0, 0], "x"),
        lambda: coins.weighted([2, -1], "x"),
        lambda: coins.chance(0.5, 1, "x"),
        lambda: coins.chance(Fraction(1, 2), 1, "x"),
        lambda: coins.weighted([0.5, 0.5], "x"),
        lambda: coins.below(1e3, "x"),
        lambda: coins.below(2, 7),
        lambda: coins.below(2, "x", (1, 2)),
        lambda: coins.fork(-1),
    ):
        with pytest.raises(InputError, match="coins"):
            draw()
