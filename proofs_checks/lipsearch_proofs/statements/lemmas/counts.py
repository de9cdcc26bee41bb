"""bisects-fast, safe-bisects-fast and rechecking-matches-absolute: how long a term lasts."""

from attrs import evolve

from lipsearch.game.bounds import CHECK_ROUNDS, RECHECKING_ROUNDS, UNDOUBTED_ROUNDS
from lipsearch.game.ghost import ends_term
from lipsearch.learners.invariants import is_searching
from lipsearch.learners.logic import every, implies, negate
from lipsearch.learners.ranges import SEARCH, whole
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import AbsoluteRoot, AbsoluteRound, Handover
from lipsearch_proofs.statements.invariants import (
    halves_excess,
    is_sound,
    meets_safe_invariants,
    rechecks_in_time,
    safe_term_ends_in_four_rounds,
    term_ends_in_time,
)

FAST, SAFE_FAST, MATCHES = "bisects-fast", "safe-bisects-fast", "rechecking-matches-absolute"


def is_in_time_and_sound(case: AbsoluteRound | Handover) -> bool:
    return is_sound(case.now) & term_ends_in_time(case.now)


def is_safe_and_honest(case: AbsoluteRound) -> bool:
    return every(meets_safe_invariants(case.now), case.now.term.is_safe, negate(case.is_lie))


def plays_alike(case: AbsoluteRound) -> bool:
    """The round ends the same with the rechecking rule as without it."""
    scale = evolve(case.now.scale, rechecks=negate(case.now.scale.rechecks))
    other = evolve(case, now=evolve(case.now, scale=scale))
    return other.choice == case.choice and other.outcome == case.outcome


@lemma(FAST)
def roots_end_in_time(case: AbsoluteRoot) -> bool:
    """Base."""
    return term_ends_in_time(case.now)


@lemma(FAST, given=is_in_time_and_sound)
def cells_end_in_time(case: AbsoluteRound) -> bool:
    """Step. No undoubted term has a fifth round, and with rechecking no term has a sixth."""
    now, rounds = case.now, case.now.term.rounds + 1
    return every(
        implies(now.scale.rechecks, rounds <= RECHECKING_ROUNDS),
        now.scale.rechecks | now.cell.is_dubious | (rounds <= UNDOUBTED_ROUNDS),
        case.next is None or term_ends_in_time(case.next),
    )


@lemma(FAST, given=is_in_time_and_sound)
def children_end_in_time(case: Handover) -> bool:
    """Hand-over."""
    return case.child is None or term_ends_in_time(case.child)


@lemma(FAST, given=is_in_time_and_sound)
def dubious_searches_halve(case: AbsoluteRound) -> bool:
    """After two checks a dubious term has [0, top]; then len(Y) − 2δ halves until Y is narrow."""
    now = case.now
    if case.next is None or ends_term(case.outcome):
        return True
    cell = case.next.cell
    if case.choice[0] is SEARCH:
        return every(
            is_searching(cell),
            cell.is_dubious == now.cell.is_dubious,
            halves_excess(now.cell.range, cell.range, now.scale),
            cell.range.length >= now.scale.narrow,
        )
    if is_searching(cell) & cell.is_dubious:
        return cell.range == whole(now.scale) and case.next.term.rounds == CHECK_ROUNDS
    return implies(now.cell.is_dubious, cell.is_dubious)


@false_neighbour(FAST, given=lambda case: is_sound(case.now) & rechecks_in_time(case.now))
def terms_are_short_without_rechecking(case: AbsoluteRound) -> bool:
    return case.next is None or rechecks_in_time(case.next)


@lemma(SAFE_FAST)
def roots_end_in_four_rounds(case: AbsoluteRoot) -> bool:
    """Base."""
    return safe_term_ends_in_four_rounds(case.now)


@lemma(SAFE_FAST, given=lambda case: meets_safe_invariants(case.now))
def safe_terms_take_four_rounds(case: AbsoluteRound) -> bool:
    """Step, with or without rechecking. No safe term has a fifth round."""
    term = case.now.term
    is_in_time = implies(term.is_safe, term.rounds + 1 <= UNDOUBTED_ROUNDS)
    return is_in_time & (case.next is None or safe_term_ends_in_four_rounds(case.next))


@lemma(SAFE_FAST, given=lambda case: meets_safe_invariants(case.now))
def safe_children_end_in_four_rounds(case: Handover) -> bool:
    """Hand-over."""
    return case.child is None or safe_term_ends_in_four_rounds(case.child)


@false_neighbour(SAFE_FAST, given=is_safe_and_honest)
def safe_terms_take_three_rounds(case: AbsoluteRound) -> bool:
    return ends_term(case.outcome) or case.next_term.rounds + 1 < UNDOUBTED_ROUNDS


@lemma(MATCHES, given=is_safe_and_honest)
def safe_cells_never_recheck(case: AbsoluteRound) -> bool:
    """With no lies every term is safe, so the two learners make the same guesses."""
    return plays_alike(case)


@false_neighbour(MATCHES, given=lambda case: is_sound(case.now))
def no_cell_ever_rechecks(case: AbsoluteRound) -> bool:
    return plays_alike(case)
