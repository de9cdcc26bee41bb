"""correcting-repairs, safe-never-dubious and surprises-at-most-c: what honest signals mend."""

from attrs import evolve

from lipsearch.game.ghost import ends_search
from lipsearch.learners.logic import every, implies, negate
from lipsearch_proofs.cases import Handover, Opening, Root, Sale, Turn
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.predicates import (
    blames_lies,
    holds_image,
    is_sound,
    is_undoubted_if_safe,
    meets_pricing_invariants,
    trusts_rightly,
)

REPAIRS, SAFE, SURPRISES = "correcting-repairs", "safe-never-dubious", "surprises-at-most-c"


def is_trusty(case: Turn | Handover) -> bool:
    return is_sound(case.now) & trusts_rightly(case.now)


def is_undoubted(case: Turn | Handover) -> bool:
    return is_trusty(case) & is_undoubted_if_safe(case.now)


@lemma(REPAIRS)
def roots_trust_rightly(case: Root) -> bool:
    """Base."""
    return trusts_rightly(case.now)


@lemma(REPAIRS, given=is_trusty)
def honest_terms_end_with_the_image(case: Turn) -> bool:
    """Step. A term with no lie splits or settles on a range that holds the image."""
    now = case.now
    if ends_search(case.choice[0], case.outcome):
        is_repaired = holds_image(case.outcome.range, now.image, now.scale)
        if not (now.term.is_corrupted | case.is_lie | is_repaired):
            return False
    return case.next is None or trusts_rightly(case.next)


@lemma(REPAIRS, given=is_trusty)
def children_trust_rightly(case: Handover) -> bool:
    """Hand-over, from any kind of parent."""
    return case.child is None or trusts_rightly(case.child)


@false_neighbour(REPAIRS, given=is_trusty)
def corrupted_terms_end_with_the_image(case: Turn) -> bool:
    now = case.now
    return case.next is not None or holds_image(case.outcome.range, now.image, now.scale)


@lemma(SAFE)
def roots_are_safe(case: Root) -> bool:
    """Base."""
    return case.now.term.is_safe & is_undoubted_if_safe(case.now)


@lemma(SAFE, given=is_undoubted)
def safe_cells_stay_undoubted(case: Turn) -> bool:
    """Step. Only a lie ends safety, so with C = 0 no cell is ever dubious."""
    stays_safe = implies(case.now.term.is_safe & negate(case.is_lie), case.next_term.is_safe)
    return stays_safe & (case.next is None or is_undoubted_if_safe(case.next))


@lemma(SAFE, given=is_undoubted)
def safe_children_are_undoubted(case: Handover) -> bool:
    """Hand-over. The children of a parent that heard no lie are safe."""
    return case.child is None or every(
        case.child.term.is_safe == negate(case.now.term.is_corrupted | case.turn.is_lie),
        is_undoubted_if_safe(case.child),
    )


@false_neighbour(SAFE, given=is_undoubted)
def safe_cells_stay_undoubted_as_printed(case: Turn) -> bool:
    """Erratum tie-at-top."""
    scale = evolve(case.now.scale, ceiling=evolve(case.now.scale.ceiling, top_is_sure=False))
    after = evolve(case, now=evolve(case.now, scale=scale)).next
    return after is None or is_undoubted_if_safe(after)


@lemma(SURPRISES)
def stalls_open_unsurprised(case: Opening) -> bool:
    """Base."""
    return blames_lies(case.now)


@lemma(SURPRISES, given=lambda case: meets_pricing_invariants(case.now))
def each_surprise_has_its_lie(case: Sale) -> bool:
    """Step, which includes the hand-over from one run to the next."""
    return blames_lies(case.next)


@false_neighbour(SURPRISES, given=lambda case: meets_pricing_invariants(case.now))
def only_a_lying_round_surprises(case: Sale) -> bool:
    return implies(case.is_surprise, case.is_lie)
