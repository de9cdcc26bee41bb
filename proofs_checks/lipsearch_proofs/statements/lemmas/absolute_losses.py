"""safe-loss, correcting-loss and corrupted-loss, as one inequality per round."""

from lipsearch.base.number import ZERO
from lipsearch.cells.invariants import is_searching
from lipsearch.cells.logic import implies
from lipsearch.game import bounds
from lipsearch.game.ghost import ends_search, ends_term
from lipsearch_proofs.lemma import Predicate, false_neighbour, lemma
from lipsearch_proofs.statements.cases import AbsoluteRound, CellWithTerm
from lipsearch_proofs.statements.conditions import (
    cell_is_wide,
    signal_is_honest,
    term_is_correcting,
    term_is_safe,
)
from lipsearch_proofs.statements.invariants import (
    FAST_IF_SAFE,
    SOUND,
    cell_is_well_formed,
    honest_term_holds_image,
)
from lipsearch_proofs.statements.potentials import correcting_potential, safe_potential

SAFE, CORRECTING, CORRUPTED = "safe-loss", "correcting-loss", "corrupted-loss"
WIDE_AND_SAFE = [*FAST_IF_SAFE, term_is_safe, cell_is_wide]
CORRECTING_AND_HONEST: list[Predicate] = [
    *SOUND,
    honest_term_holds_image,
    term_is_correcting,
    signal_is_honest,
]


@lemma(SAFE, given=WIDE_AND_SAFE)
def safe_potential_is_bounded(case: CellWithTerm) -> bool:
    """However a wide safe cell came about, it has at most 17δ to lose."""
    potential = safe_potential(case)
    return (potential >= 0) & (potential <= bounds.safe_term_loss(case.scale))


@lemma(SAFE, given=[*WIDE_AND_SAFE, signal_is_honest])
def safe_rounds_are_paid_for(case: AbsoluteRound) -> bool:
    """A wide safe cell has one term, which ends in a split."""
    if case.next is None:
        return case.loss <= safe_potential(case.now)
    left = safe_potential(case.next)
    return not ends_term(case.outcome) and case.loss + left <= safe_potential(case.now)


@lemma(SAFE, given=[*FAST_IF_SAFE, term_is_safe, signal_is_honest])
def safe_rounds_lose_little(case: AbsoluteRound) -> bool:
    """At any depth, the floor included."""
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@false_neighbour(SAFE, given=WIDE_AND_SAFE)
def safe_terms_lose_sixteen_margins(case: CellWithTerm) -> bool:
    return safe_potential(case) <= bounds.safe_term_loss(case.scale) - case.scale.margin


@lemma(CORRECTING, given=[*SOUND, honest_term_holds_image])
def correcting_potential_is_bounded(case: CellWithTerm) -> bool:
    """Whatever a corrupted term leaves behind, this much pays for it."""
    potential = correcting_potential(case)
    return (potential >= 0) & (potential <= bounds.correction_loss(case.scale))


@lemma(CORRECTING, given=CORRECTING_AND_HONEST)
def correcting_rounds_are_paid_for(case: AbsoluteRound) -> bool:
    """Through rechecks and settled checks, until the heirs are safe."""
    now = case.now
    allowance = bounds.settled_round_loss(now.scale) if now.cell.is_settled else ZERO
    if case.next is None or ends_search(case.choice[0], case.outcome):
        return case.next_term.is_safe & (case.loss <= correcting_potential(now))
    left = correcting_potential(case.next)
    is_paid = case.loss + left <= correcting_potential(now) + allowance
    return case.next_term.is_correcting & is_paid


@false_neighbour(CORRECTING, given=CORRECTING_AND_HONEST)
def correcting_rounds_lose_little(case: AbsoluteRound) -> bool:
    return case.loss <= bounds.safe_round_loss(case.now.scale)


@lemma(CORRUPTED, given=[cell_is_well_formed])
def any_round_loses_at_most_the_top(case: AbsoluteRound) -> bool:
    """And a term is corrupted only by a lie of its own."""
    was_lied_to = case.now.term.is_corrupted | case.is_lie
    is_own_lie = implies(case.next_term.is_corrupted, was_lied_to & (not ends_term(case.outcome)))
    return is_own_lie & (case.loss <= case.now.scale.ceiling.top)


@false_neighbour(CORRUPTED, given=[cell_is_well_formed])
def any_query_loses_at_most_half_the_top(case: AbsoluteRound) -> bool:
    return implies(is_searching(case.now.cell), case.loss <= case.now.scale.ceiling.top / 2)
