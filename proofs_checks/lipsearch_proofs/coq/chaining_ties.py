"""Ties the model of statements/Chaining.v to the chaining learners that ship, on seeded samples."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from lipsearch import Settings, start
from lipsearch.base.number import Number, exact
from lipsearch.game.chaining_bounds import excess_over_function, excess_over_number, quantile_loss
from lipsearch.game.losses import is_too_high
from lipsearch.kernel.chaining.steps import odds_of
from lipsearch_proofs.coq.definitions import Translator

LIE_CHANCE = 0.1
BOUND_SAMPLES = 40
# Settings, and a number of rounds. The model's time grows as its square.
GAMES = (
    (Settings("absolute-chaining", dimension=1, lipschitz=1, horizon=1), 270),
    (Settings("pricing-chaining", dimension=1, lipschitz=2500, horizon=1), 140),
    (Settings("absolute-chaining", dimension=2, lipschitz="7/3", horizon=1), 140),
    (Settings("pricing-chaining", dimension=2, lipschitz=10, horizon=1, quantile="9/10"), 80),
    (Settings("pricing-chaining", dimension=3, lipschitz="1/2", horizon=1), 70),
    (Settings("absolute-chaining", dimension=3, lipschitz=3, horizon=1, quantile="5/7"), 140),
    (Settings("absolute-chaining", dimension=5, lipschitz=1, horizon=1, quantile="1/1000"), 40),
)

Context = tuple[float | Number, ...]


class Played(NamedTuple):
    """A round, and what the Python guessed in it."""

    context: Context
    value: Number
    is_lie: bool
    guess: Number


def comparisons(translator: Translator) -> Iterator[tuple[str, str]]:
    """What is compared, and a Coq term that is `true` if the two sides agree."""
    for seed, (settings, rounds) in enumerate(GAMES):
        name = f"{settings.learner} with d = {settings.dimension} at quantile {settings.quantile}"
        game = list(play(settings, rounds, Random(seed)))
        yield f"each guess of {name}", _same_guesses(translator, settings, game)
        yield f"the excess loss of {name}", _same_excess(translator, settings, game[:20])
    yield from _same_bounds(translator, Random(0))


def play(settings: Settings, rounds: int, random: Random) -> Iterator[Played]:
    """Values that drive the guess to L, then noisy ones, then some that drive it to 0."""
    state, ceiling = start(settings), settings.lipschitz
    favourites = [_context(settings.dimension, random) for _ in range(3)]
    for played in range(rounds):
        is_fresh = random.random() < 1 / 2
        context = _context(settings.dimension, random) if is_fresh else random.choice(favourites)
        query = state.ask(context)
        noisy = ceiling * (exact(context[0]) + Number(random.randrange(9), 8)) / 2
        tied = query.guess if random.random() < 1 / 8 else noisy
        value = (2 * ceiling, tied, -ceiling, -ceiling, tied)[5 * played // rounds]
        is_lie = random.random() < LIE_CHANCE
        yield Played(context, value, is_lie, query.guess)
        state = query.answer(is_too_high(query.guess, value) != is_lie)


def _context(dimension: int, random: Random) -> Context:
    """Ends, boundaries of cells, and points just below one. Floats take a path of their own."""
    cuts = [1 << random.randrange(7) for _ in range(dimension)]
    corner = [random.randint(0, parts) / parts for parts in cuts]
    near = [random.choice((x, x, x * (1 - 2**-53), random.random())) for x in corner]
    if random.random() < 2 / 3:
        return tuple(near)
    return tuple(random.choice((exact(x), Number(random.randrange(8), 7))) for x in near)


def _rows(translator: Translator, game: list[Played]) -> str:
    def row(played: Played) -> str:
        fields = list(map(exact, played.context)), played.value, played.is_lie
        return f"Build_Row {' '.join(map(translator.literal, fields))}"

    return f"[{'; '.join(map(row, game))}]"


def _same_guesses(translator: Translator, settings: Settings, game: list[Played]) -> str:
    s, rows = translator.constant(settings).text, _rows(translator, game)
    ours = f"(map (guess_of {s}) (rev (turns {s} {rows})))"
    theirs = translator.literal([played.guess for played in game])
    return f"all_alike equal {ours} {theirs}"


def _same_excess(translator: Translator, settings: Settings, game: list[Played]) -> str:
    """Against the function that is the first coordinate."""
    odds = odds_of(settings.quantile)
    excess = sum(
        quantile_loss(odds, guess, value) - quantile_loss(odds, exact(context[0]), value)
        for context, value, _, guess in game
    )
    ours = f"(excess {translator.constant(settings).text} (hd 0) {_rows(translator, game)})"
    return f"(equal {ours} {translator.constant(exact(excess)).text})"


def _same_bounds(translator: Translator, random: Random) -> Iterator[tuple[str, str]]:
    for bound in (excess_over_number, excess_over_function):
        tests = []
        for sample in range(BOUND_SAMPLES):
            odds = odds_of(Number(random.randrange(1, 12), 12))
            rounds = max(0, (1 << sample // 2) + random.randint(-1, 1))
            ceiling, last = (Number(random.randint(least, 60), 7) for least in (1, 0))
            arguments = (odds, random.randint(1, 4), ceiling, rounds, random.randrange(9), last)
            ours = translator.call(bound, list(map(translator.constant, arguments)), {})
            tests.append(f"equal {ours.text} {translator.constant(bound(*arguments)).text}")
        yield f"{bound.__name__} on {BOUND_SAMPLES} arguments", f"({' && '.join(tests)})"
