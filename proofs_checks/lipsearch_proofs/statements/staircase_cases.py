"""The situations that the staircases' lemmas speak of.

f may be steep, so its image on a cell is at most an unknown `spread` long. That is w in
spec/staircase.md: K margins for the slope K·L.
"""

from functools import cached_property

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.cells.logic import every, implies, negate
from lipsearch.game.ghost import Term
from lipsearch.game.losses import absolute_loss, is_too_high, pricing_loss
from lipsearch.kernel.paper import staircase, staircase_pricing
from lipsearch.kernel.paper.ranges import (
    CHECK_MAX,
    CHECK_MIN,
    EXPLOIT,
    SEARCH,
    Move,
    Range,
    Split,
    whole,
)
from lipsearch.kernel.paper.scale import Scale
from lipsearch_proofs.statements.cases import is_value, is_within


@frozen
class Stair:
    """Y and the move. The move is told by the confirmed ends, so that no invariant branches."""

    range: Range
    has_low: bool
    has_high: bool

    @property
    def move(self) -> Move:
        if self.has_low:
            return SEARCH if self.has_high else CHECK_MAX
        return CHECK_MIN if self.has_high else EXPLOIT

    @property
    def is_open(self) -> bool:
        """A seller's cell sells then."""
        return negate(self.has_low | self.has_high)

    @property
    def rises(self) -> bool:
        return self.has_low & negate(self.has_high)

    @property
    def falls(self) -> bool:
        return self.has_high & negate(self.has_low)

    @property
    def searches(self) -> bool:
        return self.has_low & self.has_high


def stair_of(cell: staircase.Cell | staircase_pricing.Cell) -> Stair:
    return Stair(cell.range, cell.move in (CHECK_MAX, SEARCH), cell.move in (CHECK_MIN, SEARCH))


def is_stair_scale(scale: Scale) -> bool:
    """True of every depth of `absolute-staircase`."""
    margin = scale.margin
    return every(margin > 0, margin <= scale.ceiling.top, 4 * scale.narrow == margin)


def is_child_stair_scale(child: Scale, parent: Scale) -> bool:
    return every(
        is_stair_scale(child),
        child.ceiling.top == parent.ceiling.top,
        child.ceiling.top_is_sure == parent.ceiling.top_is_sure,
        2 * child.margin == parent.margin,
    )


def is_seller_stair_scale(scale: Scale) -> bool:
    """True of any grid and any schedule."""
    step, ceiling = scale.narrow, scale.ceiling
    return every(ceiling.top_is_sure, step > 0, step <= ceiling.top, scale.schedule >= 1)


def is_steep_image(image: Range, spread: Number, scale: Scale) -> bool:
    return every(
        image.low >= 0,
        image.low <= image.high,
        implies(scale.ceiling.top_is_sure, image.high <= scale.ceiling.top),
        image.length <= spread,
    )


@frozen
class StairCell:
    """A cell of `absolute-staircase` between rounds. Its term's rounds are not counted.

    One that has split keeps its last Y, with both ends confirmed. So a hand-over plays no round.
    """

    stair: Stair
    scale: Scale
    term: Term
    image: Range
    spread: Number
    has_split: bool = False

    @property
    def is_legal(self) -> bool:
        scale, spread = self.scale, self.spread
        is_image = is_steep_image(self.image, spread, scale)
        return every(is_stair_scale(scale), is_image, spread >= scale.margin)

    @property
    def cell(self) -> staircase.Cell:
        return staircase.Cell(self.stair.range, self.stair.move)


@frozen
class StairRoot:
    """The root before its first round. Its spread is K·L, which no value is above."""

    scale: Scale
    image: Range
    spread: Number

    @property
    def is_legal(self) -> bool:
        scale, image, spread = self.scale, self.image, self.spread
        return every(
            is_stair_scale(scale),
            is_steep_image(image, spread, scale),
            scale.margin == scale.ceiling.top,
            spread >= scale.margin,
            spread >= image.high,
        )

    @property
    def now(self) -> StairCell:
        stair = stair_of(staircase.begin(whole(self.scale)))
        return StairCell(stair, self.scale, Term(), self.image, self.spread)


@frozen(slots=False)
class StairRound:
    """One round in a cell of `absolute-staircase`."""

    now: StairCell
    value: Number
    is_lie: bool

    @property
    def is_legal(self) -> bool:
        now = self.now
        return every(now.is_legal, negate(now.has_split), is_value(self.value, now.image))

    @cached_property
    def choice(self) -> tuple[Move, Number]:
        return staircase.choose(self.now.cell, self.now.scale)

    @property
    def loss(self) -> Number:
        return absolute_loss(self.choice[1], self.value)

    @cached_property
    def outcome(self) -> staircase.Cell | Split:
        signal = is_too_high(self.choice[1], self.value) ^ self.is_lie
        return staircase.learn(self.now.cell, self.now.scale, *self.choice, signal)

    @property
    def ends_term(self) -> bool:
        return isinstance(self.outcome, Split) or self.outcome.move is EXPLOIT

    @cached_property
    def next(self) -> StairCell:
        """Only a lie of the term itself makes its heirs suspect."""
        now, outcome = self.now, self.outcome
        term = Term(now.term.is_suspect, now.term.is_corrupted | self.is_lie)
        if isinstance(outcome, Split):
            stair = Stair(outcome.range, has_low=True, has_high=True)
            return StairCell(stair, now.scale, term, now.image, now.spread, has_split=True)
        term = Term(is_suspect=term.is_corrupted) if self.ends_term else term
        return StairCell(stair_of(outcome), now.scale, term, now.image, now.spread)


@frozen
class StairHandover:
    """A cell that has split, and any one child.

    Half of the parent's spread will do for the child's, so one slope serves every depth.
    """

    now: StairCell
    child_scale: Scale
    child_image: Range
    child_spread: Number

    @property
    def is_legal(self) -> bool:
        scale, image, spread = self.child_scale, self.child_image, self.child_spread
        return every(
            self.now.is_legal,
            self.now.has_split,
            is_child_stair_scale(scale, self.now.scale),
            is_steep_image(image, spread, scale),
            is_within(image, self.now.image),
            spread >= scale.margin,
            2 * spread >= self.now.image.length,
        )

    @property
    def child(self) -> StairCell:
        """The child before its first round."""
        stair = stair_of(staircase.begin(self.now.stair.range))
        term = Term(is_suspect=self.now.term.is_corrupted)
        return StairCell(stair, self.child_scale, term, self.child_image, self.child_spread)


@frozen
class SellerCell:
    """A cell of `pricing-staircase` between rounds."""

    stair: Stair
    count: int
    scale: Scale
    image: Range
    spread: Number

    @property
    def cell(self) -> staircase_pricing.Cell:
        return staircase_pricing.Cell(self.stair.range, self.stair.move, self.count)


@frozen
class SellerRoot:
    """Such a cell before its first round."""

    scale: Scale
    image: Range
    spread: Number

    @property
    def is_legal(self) -> bool:
        scale = self.scale
        return is_seller_stair_scale(scale) & is_steep_image(self.image, self.spread, scale)

    @property
    def now(self) -> SellerCell:
        cell = staircase_pricing.begin(whole(self.scale))
        return SellerCell(stair_of(cell), cell.count, self.scale, self.image, self.spread)


@frozen(slots=False)
class SellerRound:
    """One round in such a cell."""

    now: SellerCell
    value: Number
    is_lie: bool

    @property
    def is_legal(self) -> bool:
        now = self.now
        is_root_legal = SellerRoot(now.scale, now.image, now.spread).is_legal
        return is_root_legal & is_value(self.value, now.image)

    @cached_property
    def choice(self) -> tuple[Move, Number]:
        return staircase_pricing.choose(self.now.cell, self.now.scale)

    @property
    def loss(self) -> Number:
        return pricing_loss(self.choice[1], self.value)

    @cached_property
    def outcome(self) -> staircase_pricing.Cell:
        signal = is_too_high(self.choice[1], self.value) ^ self.is_lie
        return staircase_pricing.learn(self.now.cell, self.now.scale, *self.choice, signal)

    @property
    def is_sale(self) -> bool:
        """T3: a round of selling that counts, whether or not the buyer really bought."""
        is_counted = self.outcome.move is not EXPLOIT or self.outcome.count > self.now.count
        return self.choice[0] is EXPLOIT and is_counted

    @cached_property
    def next(self) -> SellerCell:
        now, outcome = self.now, self.outcome
        return SellerCell(stair_of(outcome), outcome.count, now.scale, now.image, now.spread)
