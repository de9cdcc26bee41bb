"""The signal, the losses, a well-formed cell and the ghost state are what spec/ defines.

The other lemmas speak through these, and would hold of a loss of 0 or a count that never moves.
"""

from lipsearch.base.number import ZERO
from lipsearch.cells.invariants import is_searching
from lipsearch.cells.logic import every, implies, negate
from lipsearch.game.ghost import ends_search, ends_term
from lipsearch.game.losses import absolute_loss, is_too_high, pricing_loss
from lipsearch.kernel.paper.ranges import CHECK_MAX, EXPLOIT, SEARCH, Range, Split
from lipsearch.kernel.paper.scale import Scale
from lipsearch_proofs.lemma import lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRoot,
    AbsoluteRound,
    BaselineRound,
    CellWithTerm,
    GuessAtValue,
    PricingRoot,
    PricingRound,
)
from lipsearch_proofs.statements.invariants import (
    SOUND,
    baseline_is_well_formed,
    cell_is_well_formed,
    pricing_cell_is_well_formed,
)


@lemma("well-formed")
def signal_and_losses_are_as_defined(case: GuessAtValue) -> bool:
    guess, value = case.guess, case.value
    revenue = guess if guess <= value else ZERO
    return every(
        is_too_high(guess, value) == (guess > value),
        absolute_loss(guess, value) == max(guess - value, value - guess),
        pricing_loss(guess, value) == value - revenue,
    )


def _is_inside(range_: Range, scale: Scale) -> bool:
    return every(range_.low >= 0, range_.low < range_.high, range_.high <= scale.ceiling.top)


@lemma("well-formed", given=[cell_is_well_formed])
def cells_are_formed_as_stated(case: CellWithTerm) -> bool:
    cell, scale = case.cell, case.scale
    return every(
        _is_inside(cell.checking_range, scale),
        _is_inside(cell.range, scale),
        implies(cell.is_settled, scale.at_floor & (cell.checking_range.length < scale.narrow)),
    )


@lemma("well-formed", given=[pricing_cell_is_well_formed])
def pricing_cells_are_formed_as_stated(case: PricingRound) -> bool:
    cell, scale = case.now.cell, case.now.scale
    return every(
        _is_inside(cell.range, scale),
        cell.count >= 0,
        cell.count <= scale.schedule,
        (cell.range.length < scale.narrow) | (cell.count == 0),
    )


@lemma("well-formed", given=[baseline_is_well_formed])
def baselines_are_formed_as_stated(case: BaselineRound) -> bool:
    return _is_inside(case.now.cell.range, case.now.scale)


@lemma("bisects-fast")
def roots_begin_safe(case: AbsoluteRoot) -> bool:
    term = case.now.term
    return every(negate(term.is_suspect), negate(term.is_corrupted), term.rounds == 0)


@lemma("bisects-fast")
def kinds_of_term_are_as_defined(case: CellWithTerm) -> bool:
    """Every term is of exactly one kind."""
    term, is_honest = case.term, negate(case.term.is_corrupted)
    return every(
        term.is_safe == (is_honest & negate(term.is_suspect)),
        term.is_correcting == (is_honest & term.is_suspect),
    )


@lemma("bisects-fast", given=SOUND)
def terms_record_what_happens(case: AbsoluteRound) -> bool:
    """A term counts its rounds and notes a lie. Its heirs are suspect as the spec's table says."""
    cell, move, outcome = case.now.cell, case.choice[0], case.outcome
    before, after = case.now.term, case.next_term
    was_lied_to = before.is_corrupted | case.is_lie
    if isinstance(outcome, Split):
        has_ended = has_searched = True  # A10
    elif move is SEARCH:
        has_ended, has_searched = negate(is_searching(outcome)), outcome.is_settled  # R1, A11
    else:
        is_second_check = cell.min_queried | cell.max_queried
        has_ended, has_searched = is_second_check & outcome.is_settled, False  # A7
    is_seen = (ends_term(outcome) == has_ended) & (ends_search(move, outcome) == has_searched)
    if has_ended:
        is_suspect, is_corrupted = was_lied_to | (before.is_suspect & negate(has_searched)), False
    else:
        is_suspect, is_corrupted = before.is_suspect, was_lied_to
    return every(
        is_seen,
        after.is_suspect == is_suspect,
        after.is_corrupted == is_corrupted,
        after.rounds == (0 if has_ended else before.rounds + 1),
    )


@lemma("surprises-at-most-c")
def runs_begin_at_zero(case: PricingRoot) -> bool:
    runs = case.now.runs
    return every(negate(runs.is_corrupted), runs.lies == 0, runs.surprises == 0)


@lemma("surprises-at-most-c", given=[pricing_cell_is_well_formed])
def runs_record_what_happens(case: PricingRound) -> bool:
    """The counts rise by one with each lie, and with each surprise of steps P4 to P6."""
    (move, price), before, after = case.choice, case.now.runs, case.next.runs
    is_below_top = price < case.now.scale.ceiling.top
    is_surprise = every(move is EXPLOIT, case.signal) | every(
        move is CHECK_MAX, negate(case.signal), is_below_top
    )
    return every(
        case.is_surprise == is_surprise,
        after.surprises == before.surprises + (1 if is_surprise else 0),
        after.lies == before.lies + (1 if case.is_lie else 0),
        after.is_corrupted == (negate(is_surprise) & (before.is_corrupted | case.is_lie)),
    )
