"""safe-loss, correcting-loss and corrupted-loss, as one inequality per round.

A potential is the loss that a cell may still cause. Each round pays its loss out of it.
"""

from lipsearch.game import bounds
from lipsearch.game.ghost import ends_search, ends_term
from lipsearch.learners.invariants import is_searching
from lipsearch.learners.logic import every, implies, negate
from lipsearch.learners.number import ZERO
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import AbsoluteRound, CellWithTerm
from lipsearch_proofs.statements.invariants import (
    honest_term_holds_image,
    is_sound,
    meets_safe_invariants,
)
from lipsearch_proofs.statements.lemmas.counts import is_safe_and_honest
from lipsearch_proofs.statements.lemmas.repairs import is_sound_and_holds_image
from lipsearch_proofs.statements.lemmas.structure import is_formed
from lipsearch_proofs.statements.potentials import correcting_potential, is_wide, safe_potential

SAFE, CORRECTING, CORRUPTED = "safe-loss", "correcting-loss", "corrupted-loss"


def is_wide_and_safe(now: CellWithTerm) -> bool:
    return every(meets_safe_invariants(now), now.term.is_safe, is_wide(now))


def is_correcting_and_honest(case: AbsoluteRound) -> bool:
    return every(is_sound_and_holds_image(case), case.now.term.is_correcting, negate(case.is_lie))


@lemma(SAFE, given=is_wide_and_safe)
def safe_potential_is_bounded(case: CellWithTerm) -> bool:
    """Base and hand-over: however a wide safe cell came about, it has at most 17δ to lose."""
    potential = safe_potential(case)
    return (potential >= 0) & (potential <= bounds.safe_term_loss(case.scale))


@lemma(SAFE, given=lambda case: is_wide_and_safe(case.now) & negate(case.is_lie))
def safe_rounds_are_paid_for(case: AbsoluteRound) -> bool:
    """Step. A wide safe cell has one term, which ends in a split."""
    if case.next is None:
        return case.loss <= safe_potential(case.now)
    left = safe_potential(case.next)
    return not ends_term(case.outcome) and case.loss + left <= safe_potential(case.now)


@lemma(SAFE, given=is_safe_and_honest)
def safe_rounds_lose_little(case: AbsoluteRound) -> bool:
    """At any depth, the floor included."""
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@false_neighbour(SAFE, given=is_wide_and_safe)
def safe_terms_lose_sixteen_margins(case: CellWithTerm) -> bool:
    return safe_potential(case) <= bounds.safe_term_loss(case.scale) - case.scale.margin


@lemma(CORRECTING, given=lambda case: is_sound(case) & honest_term_holds_image(case))
def correcting_potential_is_bounded(case: CellWithTerm) -> bool:
    """Base and hand-over: whatever a corrupted term leaves behind, this much pays for it."""
    potential = correcting_potential(case)
    return (potential >= 0) & (potential <= bounds.correction_loss(case.scale))


@lemma(CORRECTING, given=is_correcting_and_honest)
def correcting_rounds_are_paid_for(case: AbsoluteRound) -> bool:
    """Step, through rechecks and settled checks, until the heirs are safe."""
    now = case.now
    allowance = bounds.settled_round_loss(now.scale) if now.cell.is_settled else ZERO
    if case.next is None or ends_search(case.choice[0], case.outcome):
        return case.next_term.is_safe & (case.loss <= correcting_potential(now))
    left = correcting_potential(case.next)
    is_paid = case.loss + left <= correcting_potential(now) + allowance
    return case.next_term.is_correcting & is_paid


@false_neighbour(CORRECTING, given=is_correcting_and_honest)
def correcting_rounds_lose_little(case: AbsoluteRound) -> bool:
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@lemma(CORRUPTED, given=is_formed)
def any_round_loses_at_most_the_top(case: AbsoluteRound) -> bool:
    """And a term is corrupted only by a lie of its own."""
    was_lied_to = case.now.term.is_corrupted | case.is_lie
    is_own_lie = implies(case.next_term.is_corrupted, was_lied_to & (not ends_term(case.outcome)))
    return is_own_lie & (case.loss <= case.now.scale.ceiling.top)


@false_neighbour(CORRUPTED, given=is_formed)
def any_query_loses_at_most_half_the_top(case: AbsoluteRound) -> bool:
    return implies(is_searching(case.now.cell), case.loss <= case.now.scale.ceiling.top / 2)
