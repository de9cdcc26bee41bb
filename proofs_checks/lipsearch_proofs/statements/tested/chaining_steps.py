"""Steps C1 to C8 where no short game in order goes: many axes, many rounds, and late signals."""

from itertools import product
from random import Random
from typing import Any

from lipsearch import Settings
from lipsearch.base.number import Number, exact
from lipsearch.kernel.chaining.steps import EMPTY, Cell
from lipsearch.cells.geometry import Address
from lipsearch.cells.geometry import Context
from lipsearch.cells.geometry import Geometry
from lipsearch.shell.state import restore
from lipsearch_proofs.chaining_follower import Site, spec_heft, spec_offset, spec_path, spec_ticks
from lipsearch_proofs.lemma import require, tested
from lipsearch_proofs.statements.tested.addresses import edge_coordinates, spec_key

_QUANTILES = (Number(1, 2), Number(1, 6), Number(999_999, 10**6))
_FORMS: tuple[Any, ...] = (float, float, exact, lambda x: x)


@tested
def chaining_steps_follow_the_spec(claim: str) -> None:
    """Each game starts just before the number of rounds gains a bit, so the path grows in it."""
    sizes = [*product((1, 2, 3, 4, 9), (2, 9, 16, 25, 33, 60)), (33, 35), (100, 2), (100, 9)]
    for seed, (dimension, bits) in enumerate(sizes):
        random = Random(seed)
        settings = Settings(
            "absolute-chaining", dimension, "7/3", 1, quantile=random.choice(_QUANTILES)
        )
        _play(settings, 2**bits - 4, random)


def _play(settings: Settings, rounds: int, random: Random) -> None:
    edges = [x for x in edge_coordinates(2 ** random.randint(1, 32), random) if 0 <= x <= 1]
    points = [random.choices(edges, k=settings.dimension) for _ in range(3)]
    points[1][-1], points[2] = 1.0, [0.0, *points[0][1:]]
    keys = _divisors(tuple(map(exact, points[0])), rounds)
    cells = {key: _worn_cell(settings.quantile, rounds, random) for key in keys}
    state: Any = restore(settings, cells, rounds)
    waiting = []
    for turn in range(12):
        given = list(map(random.choice(_FORMS), points[turn % 3]))
        where = f"{given} after {rounds} rounds, with {settings}"
        divisors, ticks = (
            _divisors(tuple(map(exact, given)), rounds),
            spec_ticks(rounds.bit_length()),
        )
        seen = {key: cells.get(key, EMPTY) for key in divisors}
        offsets = (spec_offset(seen[key], settings.quantile, divisors[key], ticks) for key in seen)
        position, query = ticks // 8 + sum(offsets), state.ask(given)
        guess = settings.lipschitz * min(max(position, 0), ticks) / ticks
        require(query.guess == guess, "the guess is that of steps C1 to C4", where)
        waiting.append((query, seen, position, ticks))
        while waiting and random.random() < 0.6:
            query, seen, position, ticks = waiting.pop(random.randrange(len(waiting)))
            too_high, is_fresh = random.random() < 0.5, query.state is state and turn % 2
            state = query.answer(too_high) if is_fresh else state.observe(query, too_high)
            cells, rounds = cells | _counted(cells, seen, position, ticks, too_high), rounds + 1
            is_right = (dict(state.cells), state.rounds) == (cells, rounds)
            require(is_right, "the cells are those of steps C5 to C8", where)


def _worn_cell(quantile: Number, rounds: int, random: Random) -> Cell:
    """It has counted many signals, near enough in balance that most guesses are not clipped."""
    signals = random.randint(0, rounds)
    highs = max(0, signals * quantile // 1 - random.randint(0, 1 << signals.bit_length() // 3))
    return Cell(highs, signals - highs, signals * random.randint(1, 256))


def _divisors(context: Context, rounds: int) -> dict[int, int]:
    """The divisors of the path's cells, by key."""
    path = spec_path(context, rounds.bit_length())
    return {_key(len(context), site): divisor for site, divisor in path}


def _key(dimension: int, site: Site) -> int:
    """As chaining_path.py describes it. No two cells share one."""
    axis, depth, index = site
    node = spec_key(Geometry(len(index), 1, 1), Address(depth, index))
    return node * (dimension + 1) + (dimension if axis is None else axis) if depth else 0


def _counted(
    cells: dict[int, Cell], seen: dict[int, Cell], position: int, ticks: int, too_high: bool
) -> dict[int, Cell]:
    """C5 to C8: the cells that a signal changes."""
    if position < 0 if too_high else position > ticks:
        return {}
    changed = {}
    for key, then in seen.items():
        highs, lows, weight = cells.get(key, EMPTY)
        heft = spec_heft(position, ticks, too_high) if key else 1
        lag = highs + lows - then.highs - then.lows
        changed[key] = Cell(highs + too_high, lows + (not too_high), weight + heft * (1 + 2 * lag))
    return changed
