"""The learners and the settings of spec/game.md."""

from bisect import bisect_left
from fractions import Fraction
from typing import Any, NamedTuple


class Learner(NamedTuple):
    """What the spec says of one learner. The checks go by this, and never by its traits."""

    family: str = "paper"
    is_pricing: bool = False
    is_baseline: bool = False
    rechecks: bool = False
    quantile: Fraction = Fraction(1, 2)


LEARNERS = {
    "absolute": Learner(),
    "absolute-rechecking": Learner(rechecks=True),
    "pricing": Learner(is_pricing=True),
    "absolute-unchecked": Learner(is_baseline=True),
    "pricing-unchecked": Learner(is_pricing=True, is_baseline=True),
    "absolute-chaining": Learner("chaining"),
    "pricing-chaining": Learner("chaining", is_pricing=True, quantile=Fraction(1, 6)),
}
PAPER = tuple(name for name, learner in LEARNERS.items() if learner.family == "paper")
CHAINING = tuple(name for name in LEARNERS if name not in PAPER)
SELLERS = tuple(name for name in PAPER if LEARNERS[name].is_pricing)
DEPTH_LIMIT = 1000


class Stated(NamedTuple):
    """Settings, with every default filled in."""

    learner: str
    dimension: int
    lipschitz: Fraction
    horizon: int
    reading: str
    floor: bool
    grid: int
    schedule: int
    ready: Fraction
    quantile: Fraction


def stated(learner: str, dimension: int, lipschitz: Any, horizon: int, **given: Any) -> Stated:
    """What these arguments of `Settings` mean."""
    reading = given.get("reading", "repaired")
    grid = given.get("grid") or least_root(horizon, dimension + 1)
    return Stated(
        learner,
        dimension,
        Fraction(lipschitz),
        horizon,
        reading,
        given.get("floor", reading == "repaired"),
        grid,
        given.get("schedule", grid),
        Fraction(given.get("ready", 10)),
        Fraction(given.get("quantile", LEARNERS[learner].quantile)).limit_denominator(10**6),
    )


def least_root(number: int, power: int) -> int:
    """The least n ≥ 1 with n^power ≥ number."""
    return 1 + bisect_left(range(1, number + 1), number, key=lambda n: n**power)
