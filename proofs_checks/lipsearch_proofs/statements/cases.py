"""The situations that lemmas speak of. Every field is an unknown, bound only by `is_legal`.

The adversary appears as an image [a, b] at most one margin long, a value in it, and a choice
to lie. Each case plays its round through the transitions that ship.
"""

from functools import cached_property

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.cells.logic import every, implies
from lipsearch.game.ghost import Runs, Term
from lipsearch.game.losses import absolute_loss, is_too_high, pricing_loss
from lipsearch.kernel.paper import absolute, pricing, unchecked
from lipsearch.kernel.paper.ranges import Move, Range, Split, midpoint, midpoint_query, whole
from lipsearch.kernel.paper.scale import Scale


def is_repaired(scale: Scale) -> bool:
    """The reading is `repaired`, and the cell has a size."""
    ceiling = scale.ceiling
    return every(
        ceiling.top_is_sure,
        ceiling.query_cap == ceiling.top,
        ceiling.check_cap == ceiling.top,
        scale.margin > 0,
        scale.margin <= ceiling.top,
    )


def is_absolute_scale(scale: Scale) -> bool:
    """True of every depth of an absolute learner."""
    return every(
        is_repaired(scale), scale.ceiling.top >= 8 * scale.margin, scale.narrow >= 4 * scale.margin
    )


def is_child_scale(child: Scale, parent: Scale) -> bool:
    """True of every depth and the one above it."""
    return every(
        is_absolute_scale(child),
        child.ceiling.top == parent.ceiling.top,
        child.rechecks == parent.rechecks,
        2 * child.margin == parent.margin,
        2 * child.narrow >= parent.narrow,
        child.narrow <= parent.narrow,
    )


def is_pricing_scale(scale: Scale) -> bool:
    """True of any grid, any schedule and any `ready` above 2."""
    return every(is_repaired(scale), scale.narrow > 2 * scale.margin, scale.schedule >= 1)


def is_image(image: Range, scale: Scale) -> bool:
    """An L-Lipschitz function into [0, top] can have this image on the cell."""
    return every(
        image.low >= 0,
        image.low <= image.high,
        image.high <= scale.ceiling.top,
        image.length <= scale.margin,
    )


def is_within(inner: Range, outer: Range) -> bool:
    return (outer.low <= inner.low) & (inner.high <= outer.high)


def is_value(value: Number, image: Range) -> bool:
    return (image.low <= value) & (value <= image.high)


@frozen
class ScaleArguments:
    """The arguments from which an absolute learner's scale is made."""

    top: Number
    margin: Number
    finest: Number
    has_floor: bool
    rechecks: bool

    @property
    def is_legal(self) -> bool:
        return every(self.margin > 0, self.top >= 8 * self.margin, self.finest > 0)


@frozen(slots=False)
class MidpointQuery:
    """One MidpointQuery, by any learner."""

    range: Range
    scale: Scale
    image: Range
    value: Number
    is_lie: bool

    @property
    def is_legal(self) -> bool:
        scale, image = self.scale, self.image
        return every(is_repaired(scale), is_image(image, scale), is_value(self.value, image))

    @cached_property
    def result(self) -> Range:
        guess = midpoint(self.range)
        signal = is_too_high(guess, self.value) ^ self.is_lie
        return midpoint_query(self.range, self.scale, guess, signal)


@frozen
class CellWithTerm:
    """An absolute learner's cell between rounds, as the analysis sees it."""

    cell: absolute.Cell
    scale: Scale
    term: Term
    image: Range

    @property
    def is_legal(self) -> bool:
        return is_absolute_scale(self.scale) & is_image(self.image, self.scale)


@frozen
class AbsoluteRoot:
    """A root cell of an absolute learner, before its first round."""

    scale: Scale
    image: Range

    @property
    def is_legal(self) -> bool:
        scale = self.scale
        is_root = scale.ceiling.top == 8 * scale.margin
        return every(is_absolute_scale(scale), is_root, is_image(self.image, scale))

    @property
    def now(self) -> CellWithTerm:
        return CellWithTerm(absolute.begin(whole(self.scale)), self.scale, Term(), self.image)


@frozen(slots=False)
class AbsoluteRound:
    """One round in an absolute learner's cell, whichever end it prefers to check first."""

    now: CellWithTerm
    value: Number
    is_lie: bool
    max_first: bool

    @property
    def is_legal(self) -> bool:
        return self.now.is_legal & is_value(self.value, self.now.image)

    @cached_property
    def choice(self) -> tuple[Move, Number]:
        return absolute.choose(self.now.cell, self.now.scale, self.max_first)

    @property
    def loss(self) -> Number:
        return absolute_loss(self.choice[1], self.value)

    @cached_property
    def outcome(self) -> absolute.Cell | Split:
        move, guess = self.choice
        signal = is_too_high(guess, self.value) ^ self.is_lie
        return absolute.learn(self.now.cell, self.now.scale, move, guess, signal)

    @cached_property
    def next_term(self) -> Term:
        return self.now.term.after(self.choice[0], self.outcome, self.is_lie)

    @cached_property
    def next(self) -> CellWithTerm | None:
        """The cell after the round, or None if it split."""
        if isinstance(self.outcome, Split):
            return None
        return CellWithTerm(self.outcome, self.now.scale, self.next_term, self.now.image)


@frozen(slots=False)
class Handover:
    """A round that may split an absolute learner's cell, and any one child."""

    round_: AbsoluteRound
    child_scale: Scale
    child_image: Range

    @property
    def now(self) -> CellWithTerm:
        return self.round_.now

    @property
    def is_legal(self) -> bool:
        return self.round_.is_legal & is_child(self.child_scale, self.child_image, self.now)

    @cached_property
    def child(self) -> CellWithTerm | None:
        """The child before its first round, or None if the cell did not split."""
        outcome = self.round_.outcome
        if not isinstance(outcome, Split):
            return None
        cell = absolute.begin(outcome.range)
        return CellWithTerm(cell, self.child_scale, self.round_.next_term, self.child_image)


@frozen
class CellWithRuns:
    """A pricing cell between rounds, as the analysis sees it."""

    cell: pricing.Cell
    scale: Scale
    runs: Runs
    image: Range


@frozen
class PricingRoot:
    """A pricing cell before its first round."""

    scale: Scale
    image: Range

    @property
    def is_legal(self) -> bool:
        return is_pricing_scale(self.scale) & is_image(self.image, self.scale)

    @property
    def now(self) -> CellWithRuns:
        return CellWithRuns(pricing.begin(whole(self.scale)), self.scale, Runs(), self.image)


@frozen(slots=False)
class PricingRound:
    """One round in a pricing cell."""

    now: CellWithRuns
    value: Number
    is_lie: bool

    @property
    def is_legal(self) -> bool:
        now = self.now
        return PricingRoot(now.scale, now.image).is_legal & is_value(self.value, now.image)

    @cached_property
    def choice(self) -> tuple[Move, Number]:
        return pricing.choose(self.now.cell, self.now.scale)

    @property
    def loss(self) -> Number:
        return pricing_loss(self.choice[1], self.value)

    @cached_property
    def signal(self) -> bool:
        return is_too_high(self.choice[1], self.value) ^ self.is_lie

    @cached_property
    def is_surprise(self) -> bool:
        return pricing.is_surprised(self.now.scale, *self.choice, self.signal)

    @cached_property
    def outcome(self) -> pricing.Cell:
        return pricing.learn(self.now.cell, self.now.scale, *self.choice, self.signal)

    @cached_property
    def next(self) -> CellWithRuns:
        runs = self.now.runs.after(self.is_lie, self.is_surprise)
        return CellWithRuns(self.outcome, self.now.scale, runs, self.now.image)


def is_baseline_scale(scale: Scale, is_pricing: bool) -> bool:
    return implies(is_pricing, is_pricing_scale(scale)) & (is_pricing | is_absolute_scale(scale))


@frozen
class BaselineCell:
    """A cell of either unchecked baseline between rounds, as the analysis sees it."""

    cell: unchecked.Cell
    scale: Scale
    image: Range
    is_pricing: bool
    was_lied_to: bool  # It heard a lie, or a cell that it descends from did.

    @property
    def is_legal(self) -> bool:
        return is_baseline_scale(self.scale, self.is_pricing) & is_image(self.image, self.scale)


@frozen
class BaselineRoot:
    """A root cell of either baseline, before its first round."""

    scale: Scale
    image: Range
    is_pricing: bool

    @property
    def is_legal(self) -> bool:
        scale, is_pricing = self.scale, self.is_pricing
        is_root = is_pricing | (scale.ceiling.top == 8 * scale.margin)
        return every(is_baseline_scale(scale, is_pricing), is_root, is_image(self.image, scale))

    @property
    def now(self) -> BaselineCell:
        cell = unchecked.Cell(whole(self.scale))
        return BaselineCell(cell, self.scale, self.image, self.is_pricing, was_lied_to=False)


@frozen(slots=False)
class BaselineRound:
    """One round in a cell of either baseline."""

    now: BaselineCell
    value: Number
    is_lie: bool

    @property
    def is_legal(self) -> bool:
        return self.now.is_legal & is_value(self.value, self.now.image)

    @cached_property
    def choice(self) -> tuple[Move, Number]:
        choose = unchecked.choose_pricing if self.now.is_pricing else unchecked.choose_absolute
        return choose(self.now.cell, self.now.scale)

    @property
    def loss(self) -> Number:
        if self.now.is_pricing:
            return pricing_loss(self.choice[1], self.value)
        return absolute_loss(self.choice[1], self.value)

    @cached_property
    def outcome(self) -> unchecked.Cell | Split:
        learn = unchecked.learn_pricing if self.now.is_pricing else unchecked.learn_absolute
        signal = is_too_high(self.choice[1], self.value) ^ self.is_lie
        return learn(self.now.cell, self.now.scale, *self.choice, signal)

    def heir(self, cell: unchecked.Cell, scale: Scale, image: Range) -> BaselineCell:
        was_lied_to = self.now.was_lied_to | self.is_lie
        return BaselineCell(cell, scale, image, self.now.is_pricing, was_lied_to)

    @cached_property
    def next(self) -> BaselineCell | None:
        """The cell after the round, or None if it split."""
        if isinstance(self.outcome, Split):
            return None
        return self.heir(self.outcome, self.now.scale, self.now.image)


@frozen(slots=False)
class BaselineHandover:
    """A round that may split a baseline's cell, and any one child."""

    round_: BaselineRound
    child_scale: Scale
    child_image: Range

    @property
    def now(self) -> BaselineCell:
        return self.round_.now

    @property
    def is_legal(self) -> bool:
        return self.round_.is_legal & is_child(self.child_scale, self.child_image, self.now)

    @cached_property
    def child(self) -> BaselineCell | None:
        """The child before its first round, or None if the cell did not split."""
        outcome = self.round_.outcome
        if not isinstance(outcome, Split):
            return None
        return self.round_.heir(unchecked.Cell(outcome.range), self.child_scale, self.child_image)


def is_child(scale: Scale, image: Range, parent: CellWithTerm | BaselineCell) -> bool:
    """A child of this cell can have this scale and image."""
    return every(
        is_child_scale(scale, parent.scale), is_image(image, scale), is_within(image, parent.image)
    )


@frozen
class GuessAtValue:
    """Any guess, and any true value."""

    guess: Number
    value: Number

    @property
    def is_legal(self) -> bool:
        return self.value >= 0


@frozen
class AnyGuess:
    """Any guess at all, by any learner."""

    lipschitz: Number
    guess: Number

    @property
    def is_legal(self) -> bool:
        return self.lipschitz > 0
