"""The learners and the settings of spec/game.md."""

from bisect import bisect_left
from fractions import Fraction
from typing import Any, NamedTuple


class Learner(NamedTuple):
    """What the spec says of one learner. The checks go by this, and never by its traits."""

    steps: str = "paper"  # Whose page has them: the paper's, chaining's or the staircases'.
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
    "absolute-staircase": Learner("staircase"),
    "pricing-staircase": Learner("staircase", is_pricing=True),
}
PAPER, CHAINING, STAIRCASES = (
    tuple(name for name, learner in LEARNERS.items() if learner.steps == steps)
    for steps in ("paper", "chaining", "staircase")
)
WITH_CELLS = PAPER + STAIRCASES  # A round of these plays in one cell, by G1 and G2.
SELLERS = tuple(name for name in WITH_CELLS if LEARNERS[name].is_pricing)
MAY_LACK_A_CEILING = "absolute-staircase"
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
    ceiling: bool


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
        given.get("ceiling", True),
    )


def allowed(learner: str, options: dict[str, Any]) -> dict[str, Any]:
    """Those of the options that the learner may be given."""
    refused = {"floor", "reading"} if learner in STAIRCASES else set()
    refused |= set() if learner == MAY_LACK_A_CEILING else {"ceiling"}
    return {name: value for name, value in options.items() if name not in refused}


def least_root(number: int, power: int) -> int:
    """The least n ≥ 1 with n^power ≥ number."""
    return 1 + bisect_left(range(1, number + 1), number, key=lambda n: n**power)
