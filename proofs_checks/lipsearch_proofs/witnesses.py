"""Cases from real games, which show that each lemma's precondition can be met."""

from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import product

from lipsearch.game.play import Synthetic
from lipsearch.kernel.settings import Family
from lipsearch.shell.settings import TRAITS, Settings
from lipsearch_proofs.lemma import Case, Lemma
from lipsearch_proofs.monitor import monitor_for

_GAMES = ((1, 200, "top", 15), (2, 100, "linear", 15), (1, 5, "zero", 15), (1, 50, "tent", 0))
_ROUNDS = {Family.PAPER: 120, Family.CHAINING: 25}


@cache
def reachable() -> dict[type, list[Case]]:
    """Cases by type, from a few short games of each learner."""
    found: dict[type, list[Case]] = defaultdict(list)
    for learner, (dimension, horizon, function, budget) in product(TRAITS, _GAMES):
        # A game that goes wrong is the tests' to report. Here it only gives fewer witnesses.
        with suppress(Exception):
            settings = Settings(learner, dimension, 3, horizon, grid=16, schedule=3, ready=3)
            rounds = _ROUNDS[settings.traits.family]
            game = Synthetic(settings, function, "repeated", "random", budget, rounds=rounds)
            follower = monitor_for(game).follower
            for round_ in game.play():
                for case in follower.cases_of(round_):
                    found[type(case)].append(case)
    return found


def witness(lemma: Lemma) -> Case | None:
    return next(filter(lemma.applies, reachable()[lemma.case_type]), None)
