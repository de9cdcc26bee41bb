"""Games in every spelling and layout that spec/formats.md tells a reader to take."""

import json
from collections.abc import Callable, Iterator
from decimal import Context as Precision
from decimal import Decimal
from itertools import product

from attrs import evolve

from lipsearch.base.number import Number, exact
from lipsearch.files.numbers import spell
from lipsearch.formats.wording import LAYOUTS, Wording
from lipsearch.kernel.paper.plan import plan_of
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.suite.script import inside, steady, with_cuts, workout

Style = Callable[[Number], str]
POINTS = ("0.301137", "0.00001", "0.9871", "0", "0.0625137", "1")


def _decimal(x: Number) -> Decimal:
    return Decimal(spell(x)).normalize(Precision(prec=60))


def _fixed(x: Number, places: int) -> str:
    whole, _, part = spell(x).partition(".")
    return f"{whole}.{part.ljust(places, '0')}"


def _python(x: Number) -> str:
    digits, power = f"{_decimal(x):e}".split("e")
    return f"{digits}e{int(power):+03}"


def _whole_digits(x: Number, more: int = 0) -> str:
    whole, _, part = spell(x).partition(".")
    return f"{int(whole + part) * 10**more}e{-len(part) - more}"


def _fraction(times: int) -> Style:
    return lambda x: f'"{x.numerator * times}/{x.denominator * times}"'


def _quoted(style: Style) -> Style:
    return lambda x: f'"{style(x)}"'


_BARE: tuple[Style, ...] = (
    _python,
    spell,
    lambda x: f"{_decimal(x):E}".replace("E+", "E"),
    _whole_digits,
    lambda x: f"{spell(x / 1000)}e+3",
    lambda x: _fixed(x, 1) if x else "-0.0",
    lambda x: _fixed(x, 25),
    lambda x: _whole_digits(x, 20),
)
_STYLES = (
    *map(_quoted, _BARE),
    *_BARE,
    *map(_fraction, (1, 3**21, 7**23)),
    _quoted(lambda x: f"+{spell(x)}"),
    _quoted(lambda x: _fixed(x, 0).lstrip("0") if x else ".0"),
)
_STYLES_IN_DOUBLES = (
    _fraction(3**90),
    _fraction(7**330),
    _quoted(lambda x: _whole_digits(x, 120)),
    _quoted(lambda x: _fixed(x, 2900)),
)


def styles(brief: Brief) -> tuple[Style, ...]:
    return _STYLES + _STYLES_IN_DOUBLES * (not brief.is_single)


def to_places(places: int) -> Style:
    return _quoted(lambda x: _fixed(x, places))


def spelling_games(brief: Brief) -> Iterator[Game]:
    for style, (dimension, lipschitz) in product(styles(brief), ((1, "1250"), (2, "0.025"))):
        settings = with_cuts(brief, dimension, 32, lipschitz)
        points = [tuple(map(exact, (POINTS * 2)[k : k + dimension])) for k in range(len(POINTS))]
        if brief.is_pricing and dimension == 2:
            settings = brief.settings(dimension, lipschitz, settings.horizon, ready="12.5")
        twice = [point for point in points for _ in range(2)]
        yield _respelled(steady(settings, twice, 24 if brief.is_pricing else 72), style)
    for dimension, places in ((12, 30), (100, 60), (100, 2900)):
        game = steady(with_cuts(brief, dimension, 32), [inside(dimension)], 14)
        yield _respelled(game, to_places(places))
    unusual = {"grid": 16, "schedule": 3, "ready": "4.5"} if brief.is_pricing else {"floor": False}
    for layout in LAYOUTS[1:]:
        for settings in (with_cuts(brief, 1, 16, "7/3"), brief.settings(2, 4, 16, **unusual)):
            yield evolve(workout(brief, settings, 10), wording=Wording(layout=layout))
    yield from _needless_fields(brief)


def _respelled(game: Game, style: Style) -> Game:
    geometry = plan_of(game.settings).geometry
    return respelled(game, style, geometry.cuts(geometry.deepest))


def respelled(game: Game, style: Style, cuts: int) -> Game:
    """Every other round is spelled anew, so that a misread context falls in another cell."""
    settings = game.settings

    def text(x: Number) -> str:
        # On a boundary, a reader's last bit would choose the cell.
        return f'"{spell(x)}"' if 0 < x < 1 and x * cuts % 1 == 0 else style(x)

    prompts = (
        evolve(prompt, spelling=f"[{', '.join(map(text, prompt.context))}]") if t % 2 else prompt
        for t, prompt in enumerate(game.prompts)
    )
    fields = [("lipschitz", style(settings.lipschitz))]
    if settings.ready == exact("12.5"):
        fields.append(("ready", style(settings.ready)))
    return Game(settings, tuple(prompts), Wording(tuple(fields)))


def _needless_fields(brief: Brief) -> Iterator[Game]:
    """Defaults that are spelled out, and the fields of other learners."""
    settings = with_cuts(brief, 1, 16)
    own = ("grid", "schedule") if brief.is_pricing else ("floor",)
    for name in ("reading", *own):
        wording = Wording(((name, json.dumps(getattr(settings, name))),))
        yield evolve(workout(brief, settings, 24), wording=wording)
    foreign = {"floor": False} if brief.is_pricing else {"grid": 3, "schedule": 2, "ready": 3}
    yield workout(brief, brief.settings(1, 1, 256, **foreign), 24)
