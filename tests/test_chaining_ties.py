"""The games on which Coq's model is compared with the chaining learners reach the rare steps."""

from random import Random

from lipsearch_proofs.coq.chaining_ties import GAMES, play


def test_the_games_meet_both_signals_at_both_ends_and_a_tie():
    met = set()
    for seed, (settings, rounds) in enumerate(GAMES):
        for context, value, is_lie, guess in play(settings, rounds, Random(seed)):
            met.add((guess / settings.lipschitz, (guess > value) != is_lie))
            met.add("tie" if guess == value else None)
            met.add(type(context[0]) if 1 in context else None)
    assert {(0, False), (0, True), (1, False), (1, True), "tie", float} <= met
