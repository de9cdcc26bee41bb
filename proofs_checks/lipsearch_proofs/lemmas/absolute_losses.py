"""safe-loss, correcting-loss and corrupted-loss, as one inequality per round.

A potential is the loss that a cell may still cause. Each round pays its loss out of it.
"""

from lipsearch.game import bounds
from lipsearch.game.ghost import ends_search, ends_term
from lipsearch.learners.invariants import is_searching
from lipsearch.learners.logic import every, implies, negate
from lipsearch.learners.number import ZERO, Number
from lipsearch_proofs.cases import Standing, Turn
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.lemmas.counts import is_safe_and_honest
from lipsearch_proofs.lemmas.repairs import is_trusty
from lipsearch_proofs.lemmas.structure import is_formed
from lipsearch_proofs.predicates import (
    holds_image,
    is_sound,
    is_under,
    meets_safe_invariants,
    trusts_rightly,
)

SAFE, CORRECTING, CORRUPTED = "safe-loss", "correcting-loss", "corrupted-loss"


def checks_ahead(now: Standing) -> Number:
    """The most that the unqueried ends lose if S holds the image."""
    cell, image = now.cell, now.image
    lower = ZERO if cell.min_queried else image.high - cell.checking_range.low
    upper = ZERO if cell.max_queried else cell.checking_range.high - image.low
    return lower + upper


def safe_potential(now: Standing) -> Number:
    """The checks ahead, then two MidpointQueries that lose at most 5δ and 3δ."""
    margins = 3 if now.term.rounds == 3 else 8
    return checks_ahead(now) + margins * now.scale.margin


def correcting_potential(now: Standing) -> Number:
    """The checks ahead, then a search."""
    cell, scale, image = now.cell, now.scale, now.image
    checked, top, may_pass = cell.checking_range, scale.ceiling.top, negate(cell.is_dubious)
    if is_searching(cell):
        return bounds.search_loss(cell.range.length, scale)
    # A settled S that touches the image may pass any number of checks and still fail one.
    touches_image = (checked.low <= image.high) & is_under(image.low, checked, scale)
    if every(may_pass, cell.is_settled, touches_image):
        return bounds.correction_loss(scale)
    # A recheck of a range that holds the image is cheap, and cannot fail.
    if every(may_pass, scale.rechecks, holds_image(checked, image, scale)):
        widened = min(checked.length + 2 * scale.margin, top)
        return checks_ahead(now) + bounds.search_loss(widened, scale)
    unqueried = 1 if cell.min_queried | cell.max_queried else 2
    return unqueried * top + bounds.search_loss(top, scale)


def is_wide(now: Standing) -> bool:
    """len(I) > 1/T."""
    return (now.scale.narrow == 4 * now.scale.margin) & negate(now.scale.at_floor)


def is_wide_and_safe(now: Standing) -> bool:
    return every(meets_safe_invariants(now), now.term.is_safe, is_wide(now))


def is_correcting_and_honest(case: Turn) -> bool:
    return every(is_trusty(case), case.now.term.is_correcting, negate(case.is_lie))


@lemma(SAFE, given=is_wide_and_safe)
def safe_potential_is_bounded(case: Standing) -> bool:
    """Base and hand-over: however a wide safe cell came about, it has at most 17δ to lose."""
    potential = safe_potential(case)
    return (potential >= 0) & (potential <= bounds.safe_term_loss(case.scale))


@lemma(SAFE, given=lambda case: is_wide_and_safe(case.now) & negate(case.is_lie))
def safe_rounds_are_paid_for(case: Turn) -> bool:
    """Step. A wide safe cell has one term, which ends in a split."""
    if case.next is None:
        return case.loss <= safe_potential(case.now)
    left = safe_potential(case.next)
    return not ends_term(case.outcome) and case.loss + left <= safe_potential(case.now)


@lemma(SAFE, given=is_safe_and_honest)
def safe_rounds_lose_little(case: Turn) -> bool:
    """At any depth, the floor included."""
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@false_neighbour(SAFE, given=is_wide_and_safe)
def safe_terms_lose_sixteen_margins(case: Standing) -> bool:
    return safe_potential(case) <= bounds.safe_term_loss(case.scale) - case.scale.margin


@lemma(CORRECTING, given=lambda case: is_sound(case) & trusts_rightly(case))
def correcting_potential_is_bounded(case: Standing) -> bool:
    """Base and hand-over: whatever a corrupted term leaves behind, this much pays for it."""
    potential = correcting_potential(case)
    return (potential >= 0) & (potential <= bounds.correction_loss(case.scale))


@lemma(CORRECTING, given=is_correcting_and_honest)
def correcting_rounds_are_paid_for(case: Turn) -> bool:
    """Step, through rechecks and settled checks, until the heirs are safe."""
    now = case.now
    allowance = bounds.settled_round_loss(now.scale) if now.cell.is_settled else ZERO
    if case.next is None or ends_search(case.choice[0], case.outcome):
        return case.next_term.is_safe & (case.loss <= correcting_potential(now))
    left = correcting_potential(case.next)
    is_paid = case.loss + left <= correcting_potential(now) + allowance
    return case.next_term.is_correcting & is_paid


@false_neighbour(CORRECTING, given=is_correcting_and_honest)
def correcting_rounds_lose_little(case: Turn) -> bool:
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@lemma(CORRUPTED, given=is_formed)
def any_round_loses_at_most_the_top(case: Turn) -> bool:
    """And a term is corrupted only by a lie of its own."""
    was_lied_to = case.now.term.is_corrupted | case.is_lie
    is_own_lie = implies(case.next_term.is_corrupted, was_lied_to & (not ends_term(case.outcome)))
    return is_own_lie & (case.loss <= case.now.scale.ceiling.top)


@false_neighbour(CORRUPTED, given=is_formed)
def any_query_loses_at_most_half_the_top(case: Turn) -> bool:
    return implies(is_searching(case.now.cell), case.loss <= case.now.scale.ceiling.top / 2)
