"""Names the steps of spec/staircase.md that a round went through."""

from lipsearch.base.number import Number
from lipsearch.kernel.paper import staircase, staircase_pricing
from lipsearch.kernel.paper.ranges import CHECK_MAX, CHECK_MIN, EXPLOIT, SEARCH, Split
from lipsearch.kernel.paper.scale import Scale
from lipsearch.oracle.judge.paper.plans import Entry, Stair

STEPS = {
    "S0": "a cell begins with the move open",
    "S1": "guess the end of Y that is checked, or else its midpoint, clipped",
    "S2": "a point past the values is above or not, whatever the signal",
    "S3": "after open, step by u",
    "S4": "a failed check steps outward, twice as far but at most by L",
    "S5": "with both ends confirmed, Y is halved until it is one step long",
    "S6": "a Y of one step splits the cell, and its children begin with it",
    "S7": "at the floor the cell begins again with a Y of one step",
    "T0": "a cell starts by searching [0, L]",
    "T1": "guess min Y to sell, max Y to rise, or else the midpoint, clipped",
    "T2": "a refusal lowers the price by 2·len(Y)",
    "T3": "a sale counts, and after τ₀ of them the seller rises by u",
    "T4": "a rise that sells steps upward, twice as far",
    "T5": "with both ends confirmed, Y is halved until it is one step long",
}


def point_of(cell: Stair) -> Number:
    """The guess before it is clipped."""
    aim = staircase.aim if isinstance(cell, staircase.Cell) else staircase_pricing.price_aim
    return aim(cell.range, cell.move)


def signal_steps(cell: Stair, scale: Scale, too_high: bool, outcome: Entry) -> tuple[str, ...]:
    """S2 counts only where it overrules the signal."""
    move, is_above = cell.move, staircase.is_above_value(point_of(cell), scale, too_high)
    if isinstance(cell, staircase_pricing.Cell):
        if move is EXPLOIT:
            return ("T2" if is_above else "T3",)
        return ("T4" if move is CHECK_MAX and not is_above else "T5",)
    overruled = ("S2",) * (is_above != too_high)
    if move is EXPLOIT:
        return *overruled, "S3"
    if move is not SEARCH and is_above == (move is CHECK_MIN):
        return *overruled, "S4"
    if isinstance(outcome, Split):
        return *overruled, "S5", "S6"
    goes_on = isinstance(outcome, staircase.Cell) and outcome.move is SEARCH
    return (*overruled, "S5") if goes_on else (*overruled, "S5", "S7")
