"""Cases from real games, which show that each lemma's precondition can be met."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product

from attrs import evolve

from lipsearch.base.number import Number
from lipsearch.game.play import Synthetic
from lipsearch.kernel.settings import Family
from lipsearch.shell.settings import TRAITS, Settings
from lipsearch_proofs.lemma import Case, Lemma
from lipsearch_proofs.monitor import monitor_for
from lipsearch_proofs.referee import Steep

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
            for one in (game, *_steep_games(game)):
                follower = monitor_for(one).follower
                for round_ in one.play():
                    for case in follower.cases_of(round_):
                        found[type(case)].append(case)
    return found


def _steep_games(game: Synthetic) -> Iterator[Steep]:
    """A staircase plays on a steep f too, and with no ceiling if it may."""
    settings = game.settings
    if settings.traits.is_staircase:
        for has_ceiling in {True, settings.is_pricing}:
            changed = evolve(settings, ceiling=has_ceiling)
            steepness = Number(settings.horizon, 4)
            yield Steep(
                changed, "", "uniform", "random", game.budget, rounds=60, steepness=steepness
            )


def witness(lemma: Lemma) -> Case | None:
    return next(filter(lemma.applies, reachable()[lemma.case_type]), None)
