"""Names the steps of spec/algorithms.md that a round went through, from its before and after."""

from lipsearch.base.number import Number
from lipsearch.cells.stairs import MOVE_NAMES
from lipsearch.files.numbers import show
from lipsearch.kernel.paper import absolute, pricing
from lipsearch.kernel.paper.ranges import CHECK_MAX, CHECK_MIN, SEARCH, Move, Range, Split
from lipsearch.kernel.paper.scale import Scale
from lipsearch.kernel.settings import Traits
from lipsearch.oracle.judge.paper import stairs
from lipsearch.oracle.judge.paper.plans import Cell, Entry, Stair

STEPS = {
    "G1": "find the cell that holds the context",
    "G2": "a late signal is dropped if its cell has changed since the guess",
    "M2": "signal 1 cuts Y off at the guess plus δ",
    "M3": "signal 0 cuts Y off at the guess minus δ",
    "A1": "guess min S while it is unqueried",
    "A2": "guess max S while it is unqueried",
    "A3": "signal 1 at min S marks the cell dubious",
    "A4": "signal 0 at max S marks the cell dubious",
    "A5": "a check at the top cannot fail",
    "A6": "after both checks a dubious cell searches from [0, top]",
    "A7": "a settled cell that passes both checks starts them again",
    "A8": "after both checks Y is S widened by δ, within [0, top]",
    "A9": "guess the midpoint of Y",
    "A10": "a narrow Y splits the cell, and is its children's S",
    "A11": "at the floor a narrow Y settles the cell",
    "R1": "a Y of at least twice `narrow` is checked again",
    "P1": "guess the midpoint of Y until the cell is ready",
    "P2": "a ready cell offers min Y",
    "P3": "after τ₀ offers it checks max Y",
    "P4": "signal 1 at min Y is a surprise, and resets the cell",
    "P5": "signal 0 at max Y is a surprise, and resets the cell",
    "P6": "a check at the top cannot surprise",
    "U1": "guess the midpoint of Y",
    "U2": "a narrow Y splits the cell, and is its children's Y",
    "U3": "at the floor a narrow Y stays as it is",
    "V1": "guess the midpoint of Y until the cell is ready",
    "V2": "a ready cell offers min Y for ever",
    **stairs.STEPS,
}
LATE_STEP = "G2"


def _letter(traits: Traits) -> str:
    """That of a learner's own steps."""
    return ("ST" if traits.is_staircase else "UV" if traits.is_baseline else "AP")[
        traits.is_pricing
    ]


def steps_of(traits: Traits) -> list[str]:
    """Those of play in order."""
    letters = "G" + "M" * (not traits.is_staircase) + _letter(traits) + "R" * traits.rechecks
    return [step for step in STEPS if step[0] in letters and step != LATE_STEP]


def first_steps(traits: Traits) -> list[str]:
    """Those that no game can be without."""
    return [step for step in steps_of(traits) if step in ("G1", "S0", "T0")]


def guess_step(traits: Traits, move: Move) -> str:
    """The step that makes a guess."""
    letter = _letter(traits)
    if move is SEARCH or traits.is_staircase:
        return "A9" if letter == "A" else f"{letter}1"
    if letter == "A":
        return "A1" if move is CHECK_MIN else "A2"
    return {"P": "P3" if move is CHECK_MAX else "P2", "U": "U3", "V": "V2"}[letter]


def signal_steps(
    cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool, outcome: Entry
) -> tuple[str, ...]:
    """The steps that act on a signal."""
    if isinstance(cell, Stair):
        return stairs.signal_steps(cell, scale, too_high, outcome)
    if move is SEARCH:
        return ("M2" if too_high else "M3", *_after_search(cell, outcome))
    is_spared = scale.ceiling.top_is_sure and guess == scale.ceiling.top
    if isinstance(cell, pricing.Cell):
        if move is CHECK_MAX:
            return () if too_high else ("P6",) if is_spared else ("P5",)
        return ("P4",) if too_high else ()
    if not isinstance(outcome, absolute.Cell):
        return ()
    if move is CHECK_MIN:
        verdict: tuple[str, ...] = ("A3",) if too_high else ()
    else:
        verdict = () if too_high else ("A5",) if is_spared else ("A4",)
    if outcome.min_queried != outcome.max_queried:
        return verdict
    return (*verdict, "A6" if outcome.is_dubious else "A7" if outcome.is_settled else "A8")


def _after_search(cell: Cell, outcome: Entry) -> tuple[str, ...]:
    if isinstance(outcome, Split):
        return ("A10" if isinstance(cell, absolute.Cell) else "U2",)
    if isinstance(outcome, absolute.Cell) and not outcome.min_queried:
        return ("A11" if outcome.is_settled else "R1",)
    return ()


def bracket(range_: Range) -> str:
    return f"[{show(range_.low)}, {show(range_.high)}]"


def describe(cell: Cell) -> str:
    """A cell's state, in the notation of the specification."""
    if not isinstance(cell, absolute.Cell):
        move = f", the move {MOVE_NAMES[type(cell)][cell.move]}" if isinstance(cell, Stair) else ""
        count = f", c = {cell.count}" if hasattr(cell, "count") else ""
        return f"Y = {bracket(cell.range)}{move}{count}"
    flags = ", dubious" * cell.is_dubious + ", settled" * cell.is_settled
    if cell.min_queried and cell.max_queried:
        return f"Y = {bracket(cell.range)}, both ends of S queried{flags}"
    queried = "min S" if cell.min_queried else "max S" if cell.max_queried else "no end"
    return f"S = {bracket(cell.checking_range)}, {queried} queried{flags}"
