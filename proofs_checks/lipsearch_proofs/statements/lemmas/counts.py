"""bisects-fast, safe-bisects-fast and rechecking-matches-absolute: how long a term lasts."""

from attrs import evolve

from lipsearch.cells.invariants import is_searching
from lipsearch.cells.logic import every, implies, negate
from lipsearch.game.bounds import CHECK_ROUNDS, RECHECKING_ROUNDS, UNDOUBTED_ROUNDS
from lipsearch.game.ghost import ends_term
from lipsearch.kernel.paper.ranges import SEARCH, whole
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRound,
    CellWithTerm,
)
from lipsearch_proofs.statements.conditions import (
    signal_is_honest,
    term_is_safe,
)
from lipsearch_proofs.statements.invariants import (
    FAST_IF_SAFE,
    SOUND,
    halves_excess,
    rechecks_in_time,
    term_ends_in_time,
)

FAST, SAFE_FAST, MATCHES = "bisects-fast", "safe-bisects-fast", "rechecking-matches-absolute"


def plays_alike(case: AbsoluteRound) -> bool:
    """The round ends the same with the rechecking rule as without it."""
    scale = evolve(case.now.scale, rechecks=negate(case.now.scale.rechecks))
    other = evolve(case, now=evolve(case.now, scale=scale))
    return other.choice == case.choice and other.outcome == case.outcome


@lemma(FAST, given=[*SOUND, term_ends_in_time])
def cells_end_in_time(case: CellWithTerm) -> bool:
    """With rechecking no term has a sixth round. Without it, only a dubious one has a fifth."""
    rechecks, coming_round = case.scale.rechecks, case.term.rounds + 1
    return every(
        implies(rechecks, coming_round <= RECHECKING_ROUNDS),
        rechecks | case.cell.is_dubious | (coming_round <= UNDOUBTED_ROUNDS),
    )


@lemma(FAST, given=[*SOUND, term_ends_in_time])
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


@false_neighbour(FAST, given=[*SOUND, rechecks_in_time])
def terms_are_short_without_rechecking(case: AbsoluteRound) -> bool:
    return case.next is None or rechecks_in_time(case.next)


@lemma(SAFE_FAST, given=[*FAST_IF_SAFE, term_is_safe])
def safe_terms_take_four_rounds(case: CellWithTerm) -> bool:
    """With or without rechecking, no safe term has a fifth round."""
    return case.term.rounds + 1 <= UNDOUBTED_ROUNDS


@false_neighbour(SAFE_FAST, given=[*FAST_IF_SAFE, term_is_safe, signal_is_honest])
def safe_terms_take_three_rounds(case: AbsoluteRound) -> bool:
    return ends_term(case.outcome) or case.next_term.rounds + 1 < UNDOUBTED_ROUNDS


@lemma(MATCHES, given=[*FAST_IF_SAFE, term_is_safe, signal_is_honest])
def safe_cells_never_recheck(case: AbsoluteRound) -> bool:
    """With no lies every term is safe, so the two learners make the same guesses."""
    return plays_alike(case)


@false_neighbour(MATCHES, given=SOUND)
def no_cell_ever_rechecks(case: AbsoluteRound) -> bool:
    return plays_alike(case)
