"""Slips of programming that a few rounds show. Each becomes a test vector."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from lipsearch.oracle.suite.games import Game, Prompt
from lipsearch.shell.contexts import as_context
from lipsearch.shell.settings import Settings


class Slip(NamedTuple):
    id: str
    note: str
    game: Game


def slip_of(
    learner: str, id_: str, note: str, lipschitz: Any, horizon: int, *points: str, **optional: Any
) -> Slip:
    """A point is its coordinates as they are to be spelled, with spaces between."""
    settings = Settings(learner, len(points[0].split()), lipschitz, horizon, **optional)
    prompts = (
        Prompt(
            as_context(point.split(), settings.dimension),
            settings.lipschitz * 7 / 10,
            spelling='["' + point.replace(" ", '", "') + '"]',
        )
        for point in points
    )
    return Slip(id_, note, Game(settings, tuple(prompts)))


def slips_of(learner: str) -> Iterator[Slip]:
    slip = partial(slip_of, learner)
    is_pricing = learner.startswith("pricing")
    checks = not (is_pricing or learner.endswith("unchecked"))
    once = ["0.3"]
    yield slip("l-in-32-bits", "L is held in 32 bits", 10**10, 256, *once * (1 + checks))
    note = "lengths are compared with an absolute epsilon, which is large beside a small L"
    yield slip("absolute-epsilon", note, "1e-12", 256, *once * (1 if is_pricing else 3 + checks))
    note = "a coordinate's exponent is dropped"
    yield slip("exponent-dropped", note, 1, 256, *["0.00001"] * (1 + checks), "1e-05")
    note = "signals are ignored after round T"
    searching: dict[str, Any] = {"grid": 64} if is_pricing else {} if checks else {"floor": False}
    yield slip("stops-after-horizon", note, 1, 1, *once * 3, **searching)
    rounds = 1 if is_pricing else 4 if checks else 2
    yield slip("horizon-in-32-bits", "T is cut to 32 bits", 1, 2**32 + 2, *once * rounds)
    if not is_pricing:
        return
    note = "the default grid is ⌈pow(T, 1/(d+1))⌉ in floating point, which overshoots a whole root"
    yield slip("grid-by-pow", note, 1, 10**5, *["0.35 0.35 0.35 0.35"] * 2)
    note = "the default grid is that root less an epsilon, which is too small just past a power"
    yield slip("grid-less-epsilon", note, 1, 10**12 + 1, "0.4999998", "0.5000002")
    note = "a cell's key is a hash, such as 31·i + j, and cells that collide share a state"
    yield slip("keys-collide", note, 1, 10**5, "0.01 0.67", "0.03 0.01")
    note = "a cell's key is its indices written with nothing between"
    yield slip("keys-run-together", note, 1, 10**6, "0.015 0.115", "0.115 0.015")
    note = "an index is kept in a byte"
    yield slip("index-in-a-byte", note, 1, 10**5, "0.001", "0.809")
    note = "an index is kept in 16 bits"
    yield slip("index-in-16-bits", note, 1, 10**12, "0.0000005", "0.0655365")
