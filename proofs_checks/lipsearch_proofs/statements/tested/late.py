"""Step G2: `observe` takes a signal as `answer` would, or drops it if the cell has changed."""

from itertools import product
from random import Random

from lipsearch import Settings, start
from lipsearch.base.number import Number
from lipsearch.shell.settings import LEARNERS
from lipsearch_proofs.lemma import require, tested


@tested
def late_signals_follow_the_spec(claim: str) -> None:
    for seed, (learner, dimension, horizon) in enumerate(product(LEARNERS, (1, 3), (9, 10**6))):
        settings = Settings(learner, dimension, 3, horizon, grid=40, schedule=2)
        _play(settings, Random(seed))


def _play(settings: Settings, random: Random) -> None:
    """Some guesses are in a table's units, which must make no difference to the learner."""
    points = [[random.random() for _ in range(settings.dimension)] for _ in range(2)]
    state, waiting, rounds, dropped = start(settings), [], 0, 0
    for _ in range(150):
        context = random.choice(points)
        waiting.append((context, state.ask(context)))
        while waiting and random.random() < 0.6:
            context, then = waiting.pop(random.randrange(len(waiting)))
            now, too_high = state.ask(context), (then.guess > 1) != (random.random() < 0.1)
            is_taken = (now.key, now.cell) == (then.key, then.cell)
            cells = now.answer(too_high).cells if is_taken else state.cells
            rounds, dropped = rounds + 1, dropped + (not is_taken)
            shift = Number(random.randrange(2))
            query, is_fresh = then.lowered(shift), then.state is state and random.random() < 0.5
            state = query.answer(too_high) if is_fresh else state.observe(query, int(too_high))
            is_right = (state.cells, state.rounds, state.dropped) == (cells, rounds, dropped)
            where = f"round {rounds} of {settings}"
            require(query.guess == then.guess - shift, "a guess is in the table's units", where)
            require(is_right, "a signal is taken exactly if its cell is as it was", where)
    require(0 < dropped < rounds, "some signals were taken, and some dropped", settings)
