"""What defines a learner, checked once."""

from math import isqrt
from typing import Any

from attrs import asdict, frozen

from lipsearch.base.errors import InputError, excerpt, is_among
from lipsearch.base.number import Number, exact, whole_number

LEARNERS = ("absolute", "absolute-rechecking", "pricing", "absolute-unchecked", "pricing-unchecked")
CHAINING_LEARNERS = ("absolute-chaining", "pricing-chaining")
ALL_LEARNERS = LEARNERS + CHAINING_LEARNERS
READINGS = ("repaired", "printed")
MAX_DIMENSION = 100
MAX_HORIZON = 10**18
MAX_SETTING_DIGITS = 100
MAX_QUANTILE_DENOMINATOR = 10**6
DEFAULT_READY = 10
MEDIAN = Number(1, 2)


@frozen(init=False)
class Settings:
    """The settings of spec/game.md, with every default filled in.

    `grid`, `schedule` and `ready` matter to the paper's pricing learners alone, `floor` to its
    absolute ones, and `quantile` to the chaining learners. Numbers may be ints, floats, strings,
    Fractions or NumPy scalars.
    """

    learner: str
    dimension: int
    lipschitz: Number
    horizon: int
    reading: str
    floor: bool
    grid: int
    schedule: int
    ready: Number
    quantile: Number

    def __init__(
        self,
        learner: str,
        dimension: int,
        lipschitz: Any,
        horizon: int,
        *,
        reading: str = "repaired",
        floor: bool | None = None,
        grid: int | None = None,
        schedule: int | None = None,
        ready: Any = DEFAULT_READY,
        quantile: Any = None,
    ) -> None:
        _one_of(learner, "learner", ALL_LEARNERS)
        _one_of(reading, "reading", READINGS)
        dimension = whole_number(dimension, "dimension", 1, MAX_DIMENSION)
        horizon = whole_number(horizon, "horizon", 1, MAX_HORIZON)
        if not is_among(floor, (None, True, False)):
            raise InputError(f"floor must be true or false, not {excerpt(floor)}")
        if floor and reading == "printed":
            raise InputError("the printed reading has no floor: leave floor out, or turn it off")
        if learner in CHAINING_LEARNERS and reading == "printed":
            raise InputError(f"{learner} is not in the paper, so it has no printed reading")
        if grid is None:
            grid = default_grid(horizon, dimension)
        grid = whole_number(grid, "grid", 1, MAX_HORIZON)
        self.__attrs_init__(
            learner,
            dimension,
            _above(lipschitz, "lipschitz", 0),
            horizon,
            reading,
            reading == "repaired" if floor is None else bool(floor),
            grid,
            grid if schedule is None else whole_number(schedule, "schedule", 1, MAX_HORIZON),
            _above(ready, "ready", 2),
            default_quantile(learner) if quantile is None else _quantile(quantile, learner),
        )

    def __getstate__(self) -> dict[str, Any]:
        return asdict(self, recurse=False)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        """A pickle of release 0.1.0 has no quantile."""
        fields.setdefault("quantile", MEDIAN)
        self.__attrs_init__(**fields)

    @property
    def is_pricing(self) -> bool:
        """Whether the learner plays for the pricing loss."""
        return self.learner.startswith("pricing")

    @property
    def is_chaining(self) -> bool:
        """Whether the learner is one of spec/chaining.md."""
        return self.learner in ("absolute-chaining", "pricing-chaining")


def default_quantile(learner: str) -> Number:
    """The share of guesses that should be too high. The paper's learners make no use of it."""
    return Number(1, 6) if learner == "pricing-chaining" else MEDIAN


def default_grid(horizon: int, dimension: int) -> int:
    """The least n with n^(d+1) ≥ T."""
    grid: int = max(1, int(horizon ** (1 / (dimension + 1))) - 1)
    while grid ** (dimension + 1) < horizon:
        grid += 1
    return grid


def known_budget_schedule(horizon: int, budget: int) -> int:
    """⌈√(T / max(C, 1))⌉: the schedule for a seller who knows how many lies to expect."""
    horizon = whole_number(horizon, "horizon", 1, MAX_HORIZON)
    budget = whole_number(budget, "budget", 0, MAX_HORIZON)
    return isqrt((horizon - 1) // max(budget, 1)) + 1


def _one_of(value: object, what: str, names: tuple[str, ...]) -> None:
    if not is_among(value, names):
        raise InputError(f"{what} must be one of {', '.join(names)}; not {excerpt(value)}")


def _quantile(value: Any, learner: str) -> Number:
    """The nearest short fraction, so that the float 0.1 means 1/10 and offsets stay small."""
    given = exact(value, "quantile")
    if not 0 < given < 1:
        raise InputError(f"quantile must be above 0 and below 1, not {excerpt(value)}")
    least = Number(1, MAX_QUANTILE_DENOMINATOR)
    quantile: Number = given.limit_denominator(MAX_QUANTILE_DENOMINATOR)
    if not least <= quantile <= 1 - least:
        raise InputError(f"quantile is past the limit of {least} from 0 and from 1")
    if learner not in CHAINING_LEARNERS and quantile != MEDIAN:
        raise InputError(f"{learner} has no quantile: only {' and '.join(CHAINING_LEARNERS)} do")
    return quantile


def _above(value: Any, what: str, least: int) -> Number:
    number = exact(value, what)
    if max(abs(number.numerator), number.denominator) > 10**MAX_SETTING_DIGITS:
        raise InputError(
            f"{what} is past the limit of 10^{MAX_SETTING_DIGITS} in numerator or denominator"
        )
    if number <= least:
        raise InputError(f"{what} must be greater than {least}, not {number}")
    return number
