"""Games with ids and late signals, made from games in order."""

from collections.abc import Callable, Iterable, Iterator
from itertools import cycle, islice
from random import Random

from attrs import evolve

from lipsearch.formats.protocol import MAX_ID
from lipsearch.formats.traces import Id
from lipsearch.formats.wording import LAYOUTS, Wording
from lipsearch.oracle.suite.games import Brief, Game, Late, Prompt
from lipsearch.oracle.suite.parts import inner_coordinate, inside
from lipsearch.shell.settings import Settings

_NAMES: tuple[Callable[[int], Id], ...] = (
    lambda n: n,
    lambda n: f"order-{n}",
    lambda n: "0" * (n % 7) + str(n // 7),  # Equal as numbers, and not as text.
    lambda n: 2**53 + n,
    lambda n: (n << 32) * (-1) ** n,
    lambda n: "aA"[n % 2] + str(n // 2),
    lambda n: str(n).rjust(MAX_ID, "x"),
)


def late_games(brief: Brief, plain: Settings, drawn: Iterable[Game]) -> Iterator[Game]:
    """`plain` are settings for d = 1 under which cells soon change, and `drawn` any games."""
    points = [inside(1), (inner_coordinate(900),), (inner_coordinate(330),)]
    values = [plain.lipschitz * share / 10 for share in (7, 2, 9)]
    prompts = list(map(Prompt, points, values))

    def at(cells: int, rounds: int) -> Game:
        return Game(plain, tuple(islice(cycle(prompts[:cells]), rounds)))

    for cells, wait in ((1, 0), (2, 1), (1, 1), (3, 2), (1, 2), (1, 3), (1, 4), (2, 5), (3, 20)):
        yield _delayed(at(cells, 120), _in_turn(wait, _NAMES[0]))
    for cells, batch in ((2, 2), (3, 3), (1, 4), (3, 16)):
        yield _delayed(at(cells, 120), _in_reverse(batch, _NAMES[0]))
    for name in _NAMES[1:]:
        yield _delayed(at(3, 42), _in_reverse(14, name))
        yield _delayed(at(3, 42), _in_turn(13, name))
    for layout in LAYOUTS[1:]:
        yield evolve(_delayed(at(3, 24), _in_reverse(3, _NAMES[1])), wording=Wording(layout=layout))
    yield _delayed(at(2, 60), lambda n: Late(n % 3, 2, str(n % 3)))  # Ids are used again.
    yield _delayed(at(2, 60), lambda n: Late(n % 2, 0, None))
    for _ in range(2):  # An id that is left open must not outlive `start`.
        yield _delayed(at(3, 12), lambda n: Late(n, None if n % 2 else 1, n))
    for wait in range(1, 14):  # One guess waits while its cell goes round, and may come back.
        yield _delayed(at(1, 200), _now_and_then(wait))
    for number, game in enumerate(drawn):
        yield _delayed(game, _at_random(Random(f"{brief.seed}/late/{number}")))
    crowd = 66_000 if brief.is_thorough else 4200
    yield _delayed(at(3, crowd + 60), _in_reverse(crowd, _NAMES[0], rounds=crowd))
    yield _delayed(at(3, crowd + 60), lambda n: Late(n, crowd, n) if n < 3 else Late(n, 0, n))


def _delayed(game: Game, late: Callable[[int], Late | None]) -> Game:
    prompts = (evolve(prompt, late=late(n)) for n, prompt in enumerate(game.prompts))
    return evolve(game, prompts=tuple(prompts))


def _in_turn(wait: int, name: Callable[[int], Id]) -> Callable[[int], Late | None]:
    return lambda n: Late(name(n), wait, name(n))


def _in_reverse(
    batch: int, name: Callable[[int], Id], rounds: int = 10**9
) -> Callable[[int], Late | None]:
    return lambda n: Late(name(n), batch - 1 - n % batch, name(n), -n) if n < rounds else None


def _now_and_then(wait: int) -> Callable[[int], Late | None]:
    return lambda n: None if n % (wait + 2) else Late(n, wait, n)


def _at_random(random: Random) -> Callable[[int], Late | None]:
    share, longest = random.random(), 2 ** (1 + 5 * random.random())

    def late(n: int) -> Late | None:
        if random.random() > share:
            return None
        wait, kind = int(longest * random.random() ** 2), random.random()
        if kind < 0.15:
            return Late(n if kind < 0.05 else None, 0 if kind > 0.1 else None, None, -1)
        return Late(n, wait, n, int(1000 * random.random()) - 500)

    return late
