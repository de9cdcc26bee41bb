"""What holds of every cell of a staircase. spec/staircase.md says why, in words."""

from lipsearch.base.number import Number
from lipsearch.cells.logic import either, every, implies, negate
from lipsearch.kernel.paper.ranges import Range, midpoint
from lipsearch_proofs.lemma import invariant
from lipsearch_proofs.statements.staircase_cases import SellerCell, Stair, StairCell


@invariant("regret-staircase")
def stair_is_well_formed(now: StairCell) -> bool:
    """Whatever the signals, Y is at most 2L long, and near 0 and L only a short way past them."""
    stair, step, top = now.stair, now.scale.narrow, now.scale.ceiling.top
    range_, length, middle = stair.range, stair.range.length, midpoint(stair.range)
    is_open, has_split = stair.is_open, now.has_split
    is_under_the_top = every(
        implies(is_open, middle <= top + step),
        is_open | (range_.low <= top),
        implies(stair.falls, length <= top - range_.high + 2 * step),
    )
    return every(
        length > 0,
        length <= 2 * top,
        implies(is_open, middle + step >= 0),
        either(is_open, has_split, length >= step),
        implies(stair.rises, length <= range_.low + 2 * step),
        implies(stair.has_high, range_.high > 0),
        has_split == (stair.searches & (length <= step)),
        implies(now.scale.ceiling.top_is_sure, is_under_the_top),
    )


def has_true_ends(stair: Stair, image: Range) -> bool:
    """Each confirmed end is on the right side of some value in the cell."""
    is_low_true = implies(stair.has_low, stair.range.low <= image.high)
    return is_low_true & implies(stair.has_high, stair.range.high >= image.low)


def reach(now: StairCell) -> Number:
    """R: the longest Y of a safe term."""
    return 2 * now.spread + 2 * now.scale.narrow


def is_near(now: StairCell) -> bool:
    """It began within R − u of every value, and has not walked further than that."""
    stair, image, longest = now.stair, now.image, reach(now)
    range_, middle = stair.range, midpoint(stair.range)
    far, room = longest - now.scale.narrow, longest - range_.length
    return every(
        implies(stair.is_open, (image.high - middle <= far) & (middle - image.low <= far)),
        implies(stair.rises, image.high - range_.low <= room),
        implies(stair.falls, range_.high - image.low <= room),
        implies(stair.searches, room >= 0),
    )


@invariant("regret-staircase", given=[stair_is_well_formed])
def honest_stair_stays_near(now: StairCell) -> bool:
    """A term with no lie has true ends, and a safe one is near the values."""
    is_true = now.term.is_corrupted | has_true_ends(now.stair, now.image)
    return is_true & implies(now.term.is_safe, is_near(now))


STAIRS = [stair_is_well_formed, honest_stair_stays_near]


@invariant("regret-staircase-pricing")
def seller_is_well_formed(now: SellerCell) -> bool:
    """Whatever the signals."""
    stair, step, top = now.stair, now.scale.narrow, now.scale.ceiling.top
    low, high, length = stair.range.low, stair.range.high, stair.range.length
    may_sell = every(high > 0, high + length <= top + 2 * step, 2 * length >= step)
    return every(
        negate(stair.falls),
        now.count >= 0,
        now.count < now.scale.schedule,
        implies(stair.is_open, may_sell),
        stair.is_open | every(now.count == 0, low <= top, length >= step),
        implies(stair.rises, (low >= 0) & (length <= low + step)),
        implies(stair.searches, (high > 0) & (length <= 2 * top)),
    )


def is_good(now: SellerCell) -> bool:
    """Its ends are true, or were when selling began and no refusal since was a lie."""
    range_, image = now.stair.range, now.image
    is_low_enough = range_.high + range_.length - 2 * now.scale.narrow <= image.high
    sells_well = implies(now.stair.is_open, (range_.high >= image.low) & is_low_enough)
    return has_true_ends(now.stair, image) & sells_well
