"""The closed forms of spec/claims.md, in units of L, and the learner that each speaks of."""

from collections.abc import Callable
from math import log2, sqrt

from attrs import frozen

from lipsearch_proofs.statements.spec.settings import least_root


def absolute(horizon: int, d: int, lies: int) -> float:
    if d == 1:
        return 17 * log2(horizon) + 13 + lies * (log2(horizon) + 11)
    return 42 * _volume(horizon, d) + 5 + lies * (8 * log2(horizon) + 40 + 28 * 2.0**d)


def rechecking(horizon: int, d: int, lies: int) -> float:
    if d == 1:
        return 17 * log2(horizon) + 13 + 17 * lies
    return 42 * _volume(horizon, d) + 5 + lies * (40 + 48 * 2.0**d)


def absolute_unchecked(horizon: int, d: int, lies: int) -> float:
    return 6.5 * log2(horizon) + 4 if d == 1 else 17 * _volume(horizon, d)


def pricing(horizon: int, d: int, lies: int) -> float:
    n = float(least_root(horizon, d + 1))
    return (log2(n) + 12) * n**d + lies * (log2(n) + n + 1)


def pricing_known_budget(horizon: int, d: int, lies: int) -> float:
    n = float(least_root(horizon, d + 1))
    return (log2(n) + 11) * n**d + lies * (log2(n) + 2) + 2 * sqrt(horizon * max(lies, 1))


def pricing_unchecked(horizon: int, d: int, lies: int) -> float:
    n = float(least_root(horizon, d + 1))
    return (log2(n) + 11) * n**d


def _volume(horizon: int, d: int) -> float:
    power: float = horizon ** ((d - 1) / d)
    return power


@frozen
class Rate:
    """A closed form holds at the default settings, but for the schedule if C is known."""

    learner: str
    closed_form: Callable[[int, int, int], float]
    dimensions: tuple[int, ...] = (1, 2, 3)  # Those in which games are played.
    allows_lies: bool = True
    knows_budget: bool = False


RATES = {
    "regret-absolute-1d": Rate("absolute", absolute, dimensions=(1,)),
    "regret-absolute-nd": Rate("absolute", absolute, dimensions=(2, 3)),
    "regret-rechecking": Rate("absolute-rechecking", rechecking),
    "regret-pricing": Rate("pricing", pricing),
    "regret-pricing-known-budget": Rate("pricing", pricing_known_budget, knows_budget=True),
    "regret-absolute-unchecked": Rate("absolute-unchecked", absolute_unchecked, allows_lies=False),
    "regret-pricing-unchecked": Rate("pricing-unchecked", pricing_unchecked, allows_lies=False),
}
