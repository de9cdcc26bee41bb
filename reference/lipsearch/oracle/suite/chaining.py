"""The games for the chaining learners.

A clipped guess shows nothing, so most games have values well inside [0, L].
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, cycle, islice, product
from math import sqrt
from random import Random
from typing import Any

from attrs import evolve

from lipsearch.base.number import ZERO, Number, exact
from lipsearch.cells.geometry import Context
from lipsearch.formats.wording import LAYOUTS, Wording
from lipsearch.kernel.chaining.steps import odds_of, ticks_after
from lipsearch.oracle.suite import late, magnitudes, spellings
from lipsearch.oracle.suite.games import Brief, Game, Prompt
from lipsearch.oracle.suite.generated import Draw, generated_games
from lipsearch.oracle.suite.script import inside, shuffled, steady
from lipsearch.shell.settings import Settings

_QUANTILES = ("1/2", "1/6", "0.1", "3/4", "2/7", "0.95", "1/3")
_RARE_QUANTILES = ("0.001", "255/257", "40000/65537", "1e-6", "0.999999", "0.123457")
_TIES = (("48/2573", "111"), ("8347/9291", "0" * 11))  # Found by bisection on the quantile.


def all_games(brief: Brief) -> Iterator[Game]:
    """Cheap games first, so that a fault is found early and in a plain game."""
    return _within_range(
        chain(short_games(brief), generated_games(brief, _Draw), long_games(brief))
    )


def short_games(brief: Brief) -> Iterator[Game]:
    makers = (basic_games, _restarts, _spellings, _magnitudes, _borders, _dimensions)
    return _within_range(chain.from_iterable(make(brief) for make in makers))


def probes(brief: Brief) -> Iterator[Game]:
    return _within_range(basic_games(brief))


def late_games(brief: Brief) -> Iterator[Game]:
    return _within_range(
        late.late_games(brief, brief.settings(1, 1, 32), generated_games(brief, _Draw))
    )


def _within_range(games: Iterable[Game]) -> Iterator[Game]:
    """End each game while C3's numerator is below 2^53, where division in doubles is exact."""
    for game in games:
        largest, length = max(odds_of(game.settings.quantile)), len(game.prompts)
        while 2 * ticks_after(length) * largest * length >= 2**53:
            length -= 1 + length // 1000
        yield evolve(game, prompts=game.prompts[:length])


def basic_games(brief: Brief) -> Iterator[Game]:
    """Each step in turn."""
    one, plane = brief.settings(1, 1, 1000), brief.settings(2, 1, 1000)
    yield steady(one, [(Number(3, 10),)], 24, "0.15")
    yield steady(one, _points("0.3", "0.4", "0.9", "0.01", "0.5", "1", "0"), 70)
    yield steady(plane, _points("0.3 0.7", "0.7 0.3", "0.3 0.3", "1 0.5", "0.9 0.9", "0 0"), 70)
    for settings in (one, brief.settings(1, 1, 1000, quantile="3/4")):
        yield _fixed(settings, [inside(1)], "1" * 12 + "0" * 12 + "1" * 30 + "0" * 6)
        yield _fixed(settings, [inside(1)], "0" * 150 + "1" * 40)
        yield steady(settings, [inside(1)], 150, "0.01")
    for quantile in _QUANTILES:
        settings = brief.settings(2, 4, 1000, quantile=quantile)
        yield _wavy(settings, [inside(2), (Number(9, 10), Number(1, 10))], 60)
    yield from _ties(brief)


def _ties(brief: Brief) -> Iterator[Game]:
    """Positions of exactly 0 and N, which C5 does not ignore."""
    for quantile, signals in _TIES:
        settings = brief.settings(1, 1, 1000, quantile=quantile)
        yield _fixed(settings, [inside(1)], signals + signals[-1] + "0110")


def _restarts(brief: Brief) -> Iterator[Game]:
    """Each setting changes alone and changes back, and games end at every point."""
    base: dict[str, Any] = {"dimension": 2, "lipschitz": 1, "horizon": 100}
    changes: list[dict[str, Any]] = [{"dimension": 1}, {"lipschitz": 3}, {"quantile": "2/5"}]
    for change in changes:
        for settings in (brief.settings(**base | change), brief.settings(**base)):
            yield _wavy(settings, [inside(settings.dimension)], 20)
    settings = brief.settings(1, 1, 100)
    for rounds in (0, 0, *range(1, 10), 0, 10):
        yield evolve(steady(settings, [inside(1)], rounds), is_abandoned=rounds % 3 > 0)
    # A table may be emptied by counting games, and the count may wrap.
    first, other = steady(settings, [inside(1)], 4), steady(settings, _points("0.9"), 1)
    for between in (254, 255):
        yield from (first, *[other] * between)
    yield first


def _spellings(brief: Brief) -> Iterator[Game]:
    for number, style in enumerate(spellings.styles(brief)):
        dimension, lipschitz = ((1, "1250"), (2, "0.025"))[number % 2]
        points = [tuple(map(exact, (spellings.POINTS * 2)[k : k + dimension])) for k in range(6)]
        twice = [point for point in points for _ in range(2)]
        game = _wavy(brief.settings(dimension, lipschitz, 100), twice, 24)
        yield spellings.respelled(game, style, 2**20)
    for text in ('"0.25"', "0.25", '"1/4"', '"2.5e-1"', "25E-2", '"3/12"', '"+.250"'):
        settings = brief.settings(1, 1, 100, quantile="1/4")
        if settings.quantile == Number(1, 4):
            yield evolve(_wavy(settings, [inside(1)], 8), wording=Wording((("quantile", text),)))
    for dimension, places in ((12, 30), (100, 2900)):
        game = _wavy(brief.settings(dimension, 1, 100), [inside(dimension)], 6)
        yield spellings.respelled(game, spellings.to_places(places), 2**20)
    for layout, quantile in product(LAYOUTS[1:], (None, "2/5")):
        settings = brief.settings(2, "7/3", 100, quantile=quantile)
        yield evolve(_wavy(settings, [inside(2)], 10), wording=Wording(layout=layout))
    foreign = brief.settings(1, 1, 256, floor=False, grid=3, schedule=2, ready=3)
    yield _wavy(foreign, [inside(1)], 10)


def _magnitudes(brief: Brief) -> Iterator[Game]:
    for lipschitz in magnitudes.lipschitz_constants(brief):
        yield _wavy(brief.settings(1, lipschitz, 100), [inside(1)], 20)
        yield _fixed(brief.settings(2, lipschitz, 100), [inside(2)], "1" * 6 + "0" * 6)
    for horizon in (1, 2, 7, 100, *magnitudes.HUGE):
        yield _wavy(brief.settings(1, 1, horizon), [inside(1)], 140 if horizon == 100 else 30)
    for quantile in _RARE_QUANTILES:
        settings = brief.settings(1, 1, 100, quantile=quantile)
        yield _fixed(settings, [inside(1)], "0" * 40 + "01" * 40 + "1" * 20 + "0" * 20)


def _borders(brief: Brief) -> Iterator[Game]:
    """Contexts on boundaries, beside them, and at the very ends of an axis."""
    step = Number(1, 2 ** (23 if brief.is_single else 52))
    tiny = Number(1, 10 ** (30 if brief.is_single else 300))
    faces = [Number(place, 32) for place in (16, 8, 28, 2, 13)]
    near = [x + sign * gap for x in faces for sign in (-1, 0, 1) for gap in (step, Number(1, 99))]
    ends = [ZERO, tiny, Number(1, 1000), Number(1), 1 - step, 1 - Number(1, 10**20)]
    for dimension in (1, 2):
        points = [(*inside(dimension - 1), x) for x in near + ends]
        yield _wavy(brief.settings(dimension, 1, 1000), points, 300)


def _dimensions(brief: Brief) -> Iterator[Game]:
    """Cubes that differ on one axis alone, with keys of up to 100 bits."""
    for dimension in (3, 4, 5, 7, 8, 9, 16, 17, 31, 32, 33, 64, 65, 100):
        base = inside(dimension)
        axes = sorted({*range(0, dimension, 1 + dimension // 12), dimension - 1})
        moved = [(*base[:a], (base[a] + Number(1, 2)) % 1, *base[a + 1 :]) for a in axes]
        rounds = 300 if dimension < 10 else 2 * len(moved) + 4
        yield _wavy(brief.settings(dimension, 4, 30), [base, *moved], rounds)


class _Draw(Draw):
    def top(self, settings: Settings) -> Number:
        return settings.lipschitz

    def settings(self, dimension: int, lipschitz: Number, horizon: int) -> Settings:
        quantile = self.one_of(
            (None, None, self.one_of(_QUANTILES), Number(1 + self.below(99), 100))
        )
        return self._brief.settings(dimension, lipschitz, horizon, quantile=quantile)


def long_games(brief: Brief) -> Iterator[Game]:
    """Deep paths, many cells, and counts and weights that outgrow 16 bits."""
    random = Random(3)
    # A small value has the greatest heft, and one at the top the greatest numerator.
    for share, quantile in (("0.02", None), ("0.97", "1/3")):
        yield steady(brief.settings(1, 1, 100, quantile=quantile), [inside(1)], 2500, share)
    sizes = [(1, 4200), (3, 4200), (6, 1100)]
    sizes += [(4, 70_000), (2, 2**18 + 3000), (1, 2**20 + 3000)] * brief.is_thorough
    for dimension, rounds in sizes:
        points = [tuple(_centre(random.random()) for _ in range(dimension)) for _ in range(rounds)]
        yield _balanced(brief.settings(dimension, 1, 1000), points, random)
    # Every round from 2^14 on makes a new cube. At this quantile the root's lows pass 2^16 too.
    plane = list(product([_centre((place + 0.3) / 256) for place in range(256)], repeat=2))
    points = shuffled(plane, random)
    points += points[-1000:] + points[:-1000:32]
    yield _balanced(brief.settings(2, 1, 1000, quantile="1/32"), points, random)


def _centre(share: float) -> Number:
    return Number(2 * int(share * 2**12) + 1, 2**13)


def _balanced(settings: Settings, points: Sequence[Context], random: Random) -> Game:
    """Fixed signals, which can be sent ahead, in the share that the learner seeks."""
    prompts, quantile, surplus = [], float(settings.quantile), 0.0
    for t, point in enumerate(points):
        # The root's surplus of lows grows as its steps shrink, which keeps w well above 0.
        signal = random.random() < quantile + (surplus - 2 * quantile * sqrt(t)) / 50
        surplus += quantile - signal
        prompts.append(Prompt(point, None, signal))
    return Game(settings, tuple(prompts))


def _points(*texts: str) -> list[Context]:
    return [tuple(map(exact, text.split())) for text in texts]


def _fixed(settings: Settings, points: Sequence[Context], signals: str) -> Game:
    pairs = zip(cycle(points), signals)
    return Game(settings, tuple(Prompt(point, None, signal == "1") for point, signal in pairs))


def _wavy(settings: Settings, points: Sequence[Context], rounds: int) -> Game:
    """The points in turn, with values that vary."""
    values = (settings.lipschitz * share / 20 for share in (9, 3, 14, 6, 11, 2, 17))
    return Game(settings, tuple(islice(map(Prompt, cycle(points), cycle(values)), rounds)))
