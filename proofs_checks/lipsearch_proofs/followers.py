"""A follower plays a game again beside the learner, from the cases that the lemmas speak of.

It keeps cells of its own, by address, and so notices a learner that strays from those cases.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, Protocol

from attrs import evolve

from lipsearch.base.number import Number
from lipsearch.cells.geometry import Address, Geometry, geometry_of
from lipsearch.game.bounds import term_rounds
from lipsearch.game.ghost import Term
from lipsearch.game.moves import PaperQuery
from lipsearch.game.play import Round
from lipsearch.kernel.paper.plan import Plan
from lipsearch.kernel.paper.ranges import SEARCH, Range, Split
from lipsearch.kernel.paper.scale import Scale
from lipsearch.shell.settings import Settings
from lipsearch.shell.state import start
from lipsearch_proofs.lemma import Case, Violation
from lipsearch_proofs.statements import cases
from lipsearch_proofs.statements import staircase_cases as stairs
from lipsearch_proofs.statements.spec.cube import index_of

ImageOf = Callable[[Address], Range]
Images = Callable[[Geometry], ImageOf | None]


class Follower(Protocol):
    is_covered: bool  # Whether the values are such as the lemmas assume.
    loss_by_kind: dict[str, Number]

    def cases_of(self, round_: Round) -> Iterator[Case]:
        """The round as cases for the lemmas. Give it every round, in order."""


class CellFollower:
    """Step G1, for a learner whose cells are the roots, rounds and hand-overs of an induction."""

    def __init__(self, settings: Settings, images: Images) -> None:
        self._plan: Plan[Any] = start(settings).kernel.plan
        self._geometry = geometry_of(self._plan)
        self._image_of = images(self._geometry)
        self.is_covered = self._image_of is not None
        self._live: dict[Address, Any] = {}
        self._splits: dict[Address, Any] = {}  # The round that split each.
        self.loss_by_kind: dict[str, Number] = defaultdict(Number)

    def root(self, scale: Scale, image: Range) -> Any:
        raise NotImplementedError

    def round(self, now: Any, round_: Round) -> Any:
        raise NotImplementedError

    def handover(self, split: Any, scale: Scale, image: Range) -> Any:
        raise NotImplementedError

    def cases_in(self, case: Any) -> Iterator[Case]:
        """A round, and the smaller cases within it."""
        now = case.now
        if case.choice[0] is SEARCH:
            yield cases.MidpointQuery(now.cell.range, now.scale, now.image, case.value, case.is_lie)
        yield case

    def charge(self, term: Term, is_lie: bool, loss: Number) -> None:
        is_corrupted = term.is_corrupted or is_lie
        kind = "corrupted" if is_corrupted else "safe" if term.is_safe else "correcting"
        self.loss_by_kind[kind] += loss

    def cases_of(self, round_: Round) -> Iterator[Case]:
        query: PaperQuery = round_.query.kernel
        value, guess = round_.value, round_.query.guess
        address, scale = self._address(query, round_), self._plan.scales[query.depth]
        image = self._image_of(address) if self._image_of else Range(value, value)
        if address in self._live:
            now = evolve(self._live.pop(address), image=image)
        elif address.depth == 0:
            yield (root := self.root(scale, image))
            now = root.now
        else:
            yield (handover := self.handover(self._splits[_parent(address)], scale, image))
            now = handover.child
        case = self.round(now, round_)
        _expect(query.cell == now.cell, "the cell is not as it was left or inherited")
        _expect((query.move, guess) == case.choice, "the guess is not the proved one")
        _expect(round_.loss == case.loss, "the loss is not the one that the lemmas count")
        yield cases.AnyGuess(self._plan.settings.lipschitz, guess)
        yield cases.GuessAtValue(guess, value)
        yield from self.cases_in(case)
        is_stored = round_.state.cells[query.key] == case.outcome
        _expect(is_stored, "the stored cell is not the result of the proved transition")
        if isinstance(case.outcome, Split):
            self._splits[address] = case
        else:
            self._live[address] = case.next

    def _address(self, query: PaperQuery, round_: Round) -> Address:
        """The live cell that holds the context, which must be the one that the learner found."""
        geometry, depth = self._geometry, query.depth
        address = Address(depth, index_of(round_.context, geometry.cuts(depth)))
        is_live = address not in self._splits and (depth == 0 or _parent(address) in self._splits)
        is_found = geometry.address(query.key) == address
        _expect(is_live and is_found, "the cell is not the live one that holds the context")
        return address


def _parent(address: Address) -> Address:
    return Address(address.depth - 1, tuple(place // 2 for place in address.index))


def _expect(is_true: bool, otherwise: str) -> None:
    if not is_true:
        raise Violation(otherwise)


class AbsoluteFollower(CellFollower):
    def root(self, scale: Scale, image: Range) -> cases.AbsoluteRoot:
        return cases.AbsoluteRoot(scale, image)

    def round(self, now: cases.CellWithTerm, round_: Round) -> cases.AbsoluteRound:
        return cases.AbsoluteRound(now, round_.value, round_.is_lie, max_first=False)

    def handover(self, split: cases.AbsoluteRound, scale: Scale, image: Range) -> cases.Handover:
        return cases.Handover(split, scale, image)

    def cases_in(self, case: cases.AbsoluteRound) -> Iterator[Case]:
        settings, scale, term = self._plan.settings, case.now.scale, case.now.term
        yield from super().cases_in(case)
        yield case.now
        if term.rounds == 0:
            top, finest = scale.ceiling.top, 4 * settings.lipschitz / settings.horizon
            yield cases.ScaleArguments(top, scale.margin, finest, settings.floor, scale.rechecks)
        _expect(term.rounds < term_rounds(scale), "bisects-fast fails: a term outlasts its count")
        self.charge(term, case.is_lie, case.loss)


class PricingFollower(CellFollower):
    def root(self, scale: Scale, image: Range) -> cases.PricingRoot:
        return cases.PricingRoot(scale, image)

    def round(self, now: cases.CellWithRuns, round_: Round) -> cases.PricingRound:
        return cases.PricingRound(now, round_.value, round_.is_lie)


class BaselineFollower(CellFollower):
    def root(self, scale: Scale, image: Range) -> cases.BaselineRoot:
        return cases.BaselineRoot(scale, image, self._plan.settings.is_pricing)

    def round(self, now: cases.BaselineCell, round_: Round) -> cases.BaselineRound:
        return cases.BaselineRound(now, round_.value, round_.is_lie)

    def handover(
        self, split: cases.BaselineRound, scale: Scale, image: Range
    ) -> cases.BaselineHandover:
        return cases.BaselineHandover(split, scale, image)


class StairFollower(CellFollower):
    """It is told no slope. Each cell gets the least legal spread, which checks the most."""

    def root(self, scale: Scale, image: Range) -> stairs.StairRoot:
        return stairs.StairRoot(scale, image, max(scale.margin, image.high))

    def round(self, now: stairs.StairCell, round_: Round) -> stairs.StairRound:
        return stairs.StairRound(now, round_.value, round_.is_lie)

    def handover(
        self, split: stairs.StairRound, scale: Scale, image: Range
    ) -> stairs.StairHandover:
        spread = max(scale.margin, image.length, split.now.image.length / 2)
        return stairs.StairHandover(split.next, scale, image, spread)

    def cases_in(self, case: stairs.StairRound) -> Iterator[Case]:
        yield case
        self.charge(case.now.term, case.is_lie, case.loss)


class SellerFollower(CellFollower):
    def root(self, scale: Scale, image: Range) -> stairs.SellerRoot:
        return stairs.SellerRoot(scale, image, image.length)

    def round(self, now: stairs.SellerCell, round_: Round) -> stairs.SellerRound:
        return stairs.SellerRound(now, round_.value, round_.is_lie)

    def cases_in(self, case: stairs.SellerRound) -> Iterator[Case]:
        yield case


def cell_follower(settings: Settings, images: Images) -> CellFollower:
    """The follower of a learner of the paper's family."""
    if settings.traits.is_staircase:
        return (SellerFollower if settings.is_pricing else StairFollower)(settings, images)
    if settings.traits.is_baseline:
        return BaselineFollower(settings, images)
    return (PricingFollower if settings.is_pricing else AbsoluteFollower)(settings, images)
