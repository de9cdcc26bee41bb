"""correcting-repairs, safe-never-dubious and surprises-at-most-c: what honest signals mend."""

from attrs import evolve

from lipsearch.game.ghost import ends_search
from lipsearch.learners.logic import every, implies, negate
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRoot,
    AbsoluteRound,
    Handover,
    PricingRoot,
    PricingRound,
)
from lipsearch_proofs.statements.invariants import (
    holds_image,
    honest_term_holds_image,
    is_sound,
    meets_pricing_invariants,
    safe_term_is_not_dubious,
    surprises_have_lies,
)

REPAIRS, SAFE, SURPRISES = "correcting-repairs", "safe-never-dubious", "surprises-at-most-c"


def is_sound_and_holds_image(case: AbsoluteRound | Handover) -> bool:
    return is_sound(case.now) & honest_term_holds_image(case.now)


def is_undoubted(case: AbsoluteRound | Handover) -> bool:
    return is_sound_and_holds_image(case) & safe_term_is_not_dubious(case.now)


@lemma(REPAIRS)
def roots_hold_image(case: AbsoluteRoot) -> bool:
    """Base."""
    return honest_term_holds_image(case.now)


@lemma(REPAIRS, given=is_sound_and_holds_image)
def honest_terms_end_with_the_image(case: AbsoluteRound) -> bool:
    """Step. A term with no lie splits or settles on a range that holds the image."""
    now = case.now
    if ends_search(case.choice[0], case.outcome):
        is_repaired = holds_image(case.outcome.range, now.image, now.scale)
        if not (now.term.is_corrupted | case.is_lie | is_repaired):
            return False
    return case.next is None or honest_term_holds_image(case.next)


@lemma(REPAIRS, given=is_sound_and_holds_image)
def children_hold_image(case: Handover) -> bool:
    """Hand-over, from any kind of parent."""
    return case.child is None or honest_term_holds_image(case.child)


@false_neighbour(REPAIRS, given=is_sound_and_holds_image)
def corrupted_terms_end_with_the_image(case: AbsoluteRound) -> bool:
    now = case.now
    return case.next is not None or holds_image(case.outcome.range, now.image, now.scale)


@lemma(SAFE)
def roots_are_safe(case: AbsoluteRoot) -> bool:
    """Base."""
    return case.now.term.is_safe & safe_term_is_not_dubious(case.now)


@lemma(SAFE, given=is_undoubted)
def safe_cells_stay_undoubted(case: AbsoluteRound) -> bool:
    """Step. Only a lie ends safety, so with C = 0 no cell is ever dubious."""
    stays_safe = implies(case.now.term.is_safe & negate(case.is_lie), case.next_term.is_safe)
    return stays_safe & (case.next is None or safe_term_is_not_dubious(case.next))


@lemma(SAFE, given=is_undoubted)
def safe_children_are_undoubted(case: Handover) -> bool:
    """Hand-over. The children of a parent that heard no lie are safe."""
    return case.child is None or every(
        case.child.term.is_safe == negate(case.now.term.is_corrupted | case.round_.is_lie),
        safe_term_is_not_dubious(case.child),
    )


@false_neighbour(SAFE, given=is_undoubted)
def safe_cells_stay_undoubted_as_printed(case: AbsoluteRound) -> bool:
    """Erratum tie-at-top."""
    scale = evolve(case.now.scale, ceiling=evolve(case.now.scale.ceiling, top_is_sure=False))
    after = evolve(case, now=evolve(case.now, scale=scale)).next
    return after is None or safe_term_is_not_dubious(after)


@lemma(SURPRISES)
def pricing_cells_open_unsurprised(case: PricingRoot) -> bool:
    """Base."""
    return surprises_have_lies(case.now)


@lemma(SURPRISES, given=lambda case: meets_pricing_invariants(case.now))
def each_surprise_has_its_lie(case: PricingRound) -> bool:
    """Step, which includes the hand-over from one run to the next."""
    return surprises_have_lies(case.next)


@false_neighbour(SURPRISES, given=lambda case: meets_pricing_invariants(case.now))
def only_a_lying_round_surprises(case: PricingRound) -> bool:
    return implies(case.is_surprise, case.is_lie)
