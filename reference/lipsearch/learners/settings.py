"""What defines a learner, checked once."""

from math import isqrt
from typing import Any

from attrs import frozen

from lipsearch.learners.errors import InputError, excerpt, is_among
from lipsearch.learners.number import Number, exact, whole_number

LEARNERS = ("absolute", "absolute-rechecking", "pricing", "absolute-unchecked", "pricing-unchecked")
READINGS = ("repaired", "printed")
MAX_DIMENSION = 100
MAX_HORIZON = 10**18
MAX_SETTING_DIGITS = 100
DEFAULT_READY = 10


@frozen(init=False)
class Settings:
    """The settings of spec/game.md, with every default filled in.

    `grid`, `schedule` and `ready` matter to the pricing learners alone, and `floor` to the
    absolute ones. Numbers may be ints, floats, strings, Fractions or NumPy scalars.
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
    ) -> None:
        _one_of(learner, "learner", LEARNERS)
        _one_of(reading, "reading", READINGS)
        dimension = whole_number(dimension, "dimension", 1, MAX_DIMENSION)
        horizon = whole_number(horizon, "horizon", 1, MAX_HORIZON)
        if not is_among(floor, (None, True, False)):
            raise InputError(f"floor must be true or false, not {excerpt(floor)}")
        if floor and reading == "printed":
            raise InputError("the printed reading has no floor: leave floor out, or turn it off")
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
        )

    @property
    def is_pricing(self) -> bool:
        """Whether the learner plays for the pricing loss."""
        return self.learner.startswith("pricing")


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


def _above(value: Any, what: str, least: int) -> Number:
    number = exact(value, what)
    if max(abs(number.numerator), number.denominator) > 10**MAX_SETTING_DIGITS:
        raise InputError(
            f"{what} is past the limit of 10^{MAX_SETTING_DIGITS} in numerator or denominator"
        )
    if number <= least:
        raise InputError(f"{what} must be greater than {least}, not {number}")
    return number
