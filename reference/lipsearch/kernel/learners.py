"""The table of learners. Nothing else knows a learner by its name."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from attrs import frozen

from lipsearch.base.errors import InputError
from lipsearch.base.number import Number
from lipsearch.kernel.chaining import rounds as chaining
from lipsearch.kernel.cube import Point
from lipsearch.kernel.paper import (
    absolute,
    partition,
    pricing,
    staircase,
    staircase_pricing,
    unchecked,
)
from lipsearch.kernel.paper.plan import Cell, Rules
from lipsearch.kernel.settings import MEDIAN, Family, Settings, Traits

State = TypeVar("State")
Query = TypeVar("Query")


@frozen
class Learner(Generic[State, Query]):
    """The interface that every family gives. A signal is True if the guess was too high."""

    name: str
    traits: Traits
    start: Callable[[Settings], State]
    ask: Callable[[State, Point], tuple[Number, Query]]
    answer: Callable[[State, Query, bool], State]  # For a query of this very state.
    # For a query of this state or an earlier one. It also says whether the signal was taken.
    observe: Callable[[State, Query, bool], tuple[State, bool]]


def of_paper(
    name: str, traits: Traits, rules: Rules[Cell]
) -> Learner[partition.State[Cell], partition.Query[Cell]]:
    return Learner(
        name,
        traits,
        partial(partition.start, rules),
        partition.ask,
        partition.answer,
        partition.observe,
    )


def of_chaining(
    name: str, is_pricing: bool, quantile: Number
) -> Learner[chaining.State, chaining.Query]:
    traits = Traits(
        Family.CHAINING, is_pricing, has_printed_reading=False, has_quantile=True, quantile=quantile
    )
    return Learner(name, traits, chaining.start, chaining.ask, chaining.answer, chaining.observe)


ABSOLUTE: Rules[absolute.Cell] = Rules(
    absolute.begin, absolute.choose, absolute.learn, absolute.choose_max_first
)
PRICING: Rules[pricing.Cell] = Rules(pricing.begin, pricing.choose, pricing.learn, pricing.choose)
ABSOLUTE_UNCHECKED: Rules[unchecked.Cell] = Rules(
    unchecked.Cell, unchecked.choose_absolute, unchecked.learn_absolute, unchecked.choose_absolute
)
PRICING_UNCHECKED: Rules[unchecked.Cell] = Rules(
    unchecked.Cell, unchecked.choose_pricing, unchecked.learn_pricing, unchecked.choose_pricing
)
STAIRCASE: Rules[staircase.Cell] = Rules(
    staircase.begin, staircase.choose, staircase.learn, staircase.choose
)
STAIRCASE_PRICING: Rules[staircase_pricing.Cell] = Rules(
    staircase_pricing.begin,
    staircase_pricing.choose,
    staircase_pricing.learn,
    staircase_pricing.choose,
)

LEARNERS: tuple[Learner[Any, Any], ...] = (
    of_paper("absolute", Traits(Family.PAPER), ABSOLUTE),
    of_paper("absolute-rechecking", Traits(Family.PAPER, rechecks=True), ABSOLUTE),
    of_paper("pricing", Traits(Family.PAPER, is_pricing=True), PRICING),
    of_paper("absolute-unchecked", Traits(Family.PAPER, is_baseline=True), ABSOLUTE_UNCHECKED),
    of_paper(
        "pricing-unchecked",
        Traits(Family.PAPER, is_pricing=True, is_baseline=True),
        PRICING_UNCHECKED,
    ),
    of_chaining("absolute-chaining", is_pricing=False, quantile=MEDIAN),
    of_chaining("pricing-chaining", is_pricing=True, quantile=Number(1, 6)),
    of_paper(
        "absolute-staircase",
        Traits(Family.PAPER, has_printed_reading=False, is_staircase=True),
        STAIRCASE,
    ),
    of_paper(
        "pricing-staircase",
        Traits(Family.PAPER, is_pricing=True, has_printed_reading=False, is_staircase=True),
        STAIRCASE_PRICING,
    ),
)


def learner_named(name: str) -> Learner[Any, Any]:
    for learner in LEARNERS:
        if learner.name == name:
            return learner
    raise InputError("no learner has that name")
