"""Cases from real games, which show that each lemma's precondition can be met."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from lipsearch.game.play import Synthetic
from lipsearch.learners.settings import LEARNERS, Settings
from lipsearch_proofs.lemma import Case, Lemma
from lipsearch_proofs.monitor import monitor_for


def cases_in(game: Synthetic) -> Iterator[Case]:
    monitor = monitor_for(game)
    for round_ in game.play():
        yield from monitor.cases_of(round_)


@cache
def reachable() -> dict[type, list[Case]]:
    """Cases by type, from a few short games of each learner."""
    found: dict[type, list[Case]] = defaultdict(list)
    for learner in LEARNERS:
        for dimension, horizon, function in ((1, 200, "top"), (2, 100, "linear"), (1, 5, "zero")):
            settings = Settings(learner, dimension, 3, horizon, grid=16, schedule=3, ready=3)
            game = Synthetic(settings, function, "repeated", "random", budget=15, rounds=120)
            for case in cases_in(game):
                found[type(case)].append(case)
    return found


def witness(lemma: Lemma) -> Case | None:
    return next(filter(lemma.applies, reachable()[lemma.case_type]), None)
