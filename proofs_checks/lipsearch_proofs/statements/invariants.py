"""What holds of every cell in every game. None of it branches, so each is one formula.

Each `@invariant` is declared here alone. induction.py derives its base, step and hand-over, in
which it may assume itself and the invariants that it is `given`.
"""

from lipsearch.base.number import Number
from lipsearch.cells.invariants import (
    has_room,
    has_room_unchecked,
    is_proper,
    is_searching,
    is_tight,
    is_well_formed,
    is_well_formed_pricing,
)
from lipsearch.cells.logic import either, every, implies, negate
from lipsearch.kernel.paper.ranges import Range
from lipsearch.kernel.paper.scale import Scale
from lipsearch_proofs.lemma import invariant
from lipsearch_proofs.statements.cases import BaselineCell, CellWithRuns, CellWithTerm
from lipsearch_proofs.statements.chaining_cases import HEAVIEST, ChainingCell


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


@invariant("well-formed")
def cell_is_well_formed(now: CellWithTerm) -> bool:
    return is_well_formed(now.cell, now.scale)


@invariant("range-shrinks", given=[cell_is_well_formed])
def cell_has_room(now: CellWithTerm) -> bool:
    return has_room(now.cell, now.scale)


SOUND = [cell_is_well_formed, cell_has_room]


@invariant("correcting-repairs", given=SOUND)
def honest_term_holds_image(now: CellWithTerm) -> bool:
    """In a term with no lie, a passed check is true of some context, and Y holds the image."""
    cell, image, scale = now.cell, now.image, now.scale
    checked, has_passed = cell.checking_range, negate(cell.is_dubious | is_searching(cell))
    return now.term.is_corrupted | every(
        implies(has_passed & cell.min_queried, checked.low <= image.high),
        implies(has_passed & cell.max_queried, is_under(image.low, checked, scale)),
        implies(is_searching(cell), holds_image(cell.range, image, scale)),
    )


@invariant("safe-never-dubious", given=[*SOUND, honest_term_holds_image])
def safe_term_is_not_dubious(now: CellWithTerm) -> bool:
    """A safe term's S holds the image, and it is not dubious."""
    is_right = holds_image(now.cell.checking_range, now.image, now.scale)
    return implies(now.term.is_safe, is_right & negate(now.cell.is_dubious))


UNDOUBTED = [*SOUND, honest_term_holds_image, safe_term_is_not_dubious]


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


@invariant("bisects-fast", given=SOUND)
def term_ends_in_time(now: CellWithTerm) -> bool:
    """Whichever of the last two applies to the learner."""
    rechecks = now.scale.rechecks
    return implies(rechecks, rechecks_in_time(now)) & (rechecks | ends_in_four_rounds(now))


@invariant("safe-bisects-fast", given=UNDOUBTED)
def safe_term_ends_in_four_rounds(now: CellWithTerm) -> bool:
    return implies(now.term.is_safe, ends_in_four_rounds(now))


FAST_IF_SAFE = [*UNDOUBTED, safe_term_ends_in_four_rounds]


@invariant("well-formed")
def pricing_cell_is_well_formed(now: CellWithRuns) -> bool:
    return is_well_formed_pricing(now.cell, now.scale)


@invariant("surprises-at-most-c", given=[pricing_cell_is_well_formed])
def surprises_have_lies(now: CellWithRuns) -> bool:
    """Each surprise has a lie of its own, and a run with no lie holds the image."""
    runs = now.runs
    return every(
        runs.surprises <= runs.lies,
        implies(runs.is_corrupted, runs.surprises < runs.lies),
        runs.is_corrupted | holds_image(now.cell.range, now.image, now.scale),
    )


PRICING = [pricing_cell_is_well_formed, surprises_have_lies]


@invariant("well-formed")
def baseline_is_well_formed(now: BaselineCell) -> bool:
    return is_proper(now.cell.range, now.scale)


@invariant("range-shrinks", given=[baseline_is_well_formed])
def baseline_has_room(now: BaselineCell) -> bool:
    return now.is_pricing | has_room_unchecked(now.cell, now.scale)


SOUND_BASELINE = [baseline_is_well_formed, baseline_has_room]


@invariant("range-keeps-image", given=SOUND_BASELINE)
def honest_baseline_holds_image(now: BaselineCell) -> bool:
    return now.was_lied_to | holds_image(now.cell.range, now.image, now.scale)


@invariant("regret-absolute-unchecked", given=SOUND_BASELINE)
def baseline_is_tight(now: BaselineCell) -> bool:
    """The absolute baseline never has a Y longer than twice narrow."""
    return now.is_pricing | (now.cell.range.length <= 2 * now.scale.narrow)


@invariant("regret-chaining-number")
def weight_follows_count(now: ChainingCell) -> bool:
    """A cell that has counted n signals weighs n to 256·n, and the root weighs n."""
    count = now.highs + now.lows
    is_within = (count <= now.weight) & (now.weight <= HEAVIEST * count)
    return every(
        now.highs >= 0, now.lows >= 0, is_within, implies(now.is_root, now.weight == count)
    )
