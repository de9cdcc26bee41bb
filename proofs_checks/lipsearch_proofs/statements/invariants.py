"""The inductive invariants. None of them branches, so each is one formula to a solver."""

from lipsearch.learners.invariants import (
    has_room,
    is_searching,
    is_tight,
    is_well_formed,
    is_well_formed_pricing,
)
from lipsearch.learners.logic import either, every, implies, negate
from lipsearch.learners.number import Number
from lipsearch.learners.ranges import Range
from lipsearch.learners.scale import Scale
from lipsearch_proofs.statements.cases import CellWithRuns, CellWithTerm


def is_under(value: Number, range_: Range, scale: Scale) -> bool:
    """An honest upper check of the range would pass at this value."""
    return (value < range_.high) | (range_.high == scale.ceiling.top)


def holds_image(range_: Range, image: Range, scale: Scale) -> bool:
    """min Y ≤ f, and f < max Y unless max Y is the top, all over the cell."""
    return (range_.low <= image.low) & is_under(image.high, range_, scale)


def halves_excess(before: Range, after: Range, scale: Scale) -> bool:
    """len(Y) − 2δ is exactly half of what it was."""
    slack = 2 * scale.margin
    return after.length - slack == (before.length - slack) / 2


def is_sound(now: CellWithTerm) -> bool:
    """The cell is well formed, and has room for a MidpointQuery."""
    return is_well_formed(now.cell, now.scale) & has_room(now.cell, now.scale)


def honest_term_holds_image(now: CellWithTerm) -> bool:
    """In a term with no lie, a passed check is true of some context, and Y holds the image."""
    cell, image, scale = now.cell, now.image, now.scale
    checked, has_passed = cell.checking_range, negate(cell.is_dubious | is_searching(cell))
    return now.term.is_corrupted | every(
        implies(has_passed & cell.min_queried, checked.low <= image.high),
        implies(has_passed & cell.max_queried, is_under(image.low, checked, scale)),
        implies(is_searching(cell), holds_image(cell.range, image, scale)),
    )


def safe_term_is_not_dubious(now: CellWithTerm) -> bool:
    """A safe term's S holds the image, and it is not dubious."""
    is_right = holds_image(now.cell.checking_range, now.image, now.scale)
    return implies(now.term.is_safe, is_right & negate(now.cell.is_dubious))


def counts_checks(now: CellWithTerm) -> bool:
    """The term has had one round for each end that it has queried."""
    cell, rounds = now.cell, now.term.rounds
    return every(
        implies(negate(cell.min_queried | cell.max_queried), rounds == 0),
        implies(cell.min_queried ^ cell.max_queried, rounds == 1),
    )


def is_one_query_from_narrow(now: CellWithTerm) -> bool:
    return now.cell.range.length < 2 * now.scale.narrow - 2 * now.scale.margin


def ends_in_four_rounds(now: CellWithTerm) -> bool:
    """S is tight, and unless the cell is dubious two MidpointQueries make Y narrow."""
    cell, scale, rounds = now.cell, now.scale, now.term.rounds
    is_on_time = either(
        (rounds == 2) & (cell.range.length < 4 * scale.narrow - 6 * scale.margin),
        (rounds == 3) & is_one_query_from_narrow(now),
    )
    return every(
        is_tight(cell.checking_range, scale),
        counts_checks(now),
        implies(is_searching(cell) & negate(cell.is_dubious), is_on_time),
    )


def rechecks_in_time(now: CellWithTerm) -> bool:
    """Three MidpointQueries bring a recheck or make Y narrow."""
    rounds = now.term.rounds
    is_on_time = either(
        rounds == 2,
        (rounds == 3) & (now.cell.range.length < 2 * now.scale.narrow),
        (rounds == 4) & is_one_query_from_narrow(now),
    )
    return counts_checks(now) & implies(is_searching(now.cell), is_on_time)


def term_ends_in_time(now: CellWithTerm) -> bool:
    """Whichever of the last two applies to the learner."""
    rechecks = now.scale.rechecks
    return implies(rechecks, rechecks_in_time(now)) & (rechecks | ends_in_four_rounds(now))


def safe_term_ends_in_four_rounds(now: CellWithTerm) -> bool:
    return implies(now.term.is_safe, ends_in_four_rounds(now))


def meets_safe_invariants(now: CellWithTerm) -> bool:
    return every(
        is_sound(now),
        honest_term_holds_image(now),
        safe_term_is_not_dubious(now),
        safe_term_ends_in_four_rounds(now),
    )


def meets_all_invariants(now: CellWithTerm) -> bool:
    return meets_safe_invariants(now) & term_ends_in_time(now)


def surprises_have_lies(now: CellWithRuns) -> bool:
    """Each surprise has a lie of its own, and a run with no lie holds the image."""
    runs = now.runs
    return every(
        runs.surprises <= runs.lies,
        implies(runs.is_corrupted, runs.surprises < runs.lies),
        runs.is_corrupted | holds_image(now.cell.range, now.image, now.scale),
    )


def meets_pricing_invariants(now: CellWithRuns) -> bool:
    return is_well_formed_pricing(now.cell, now.scale) & surprises_have_lies(now)
