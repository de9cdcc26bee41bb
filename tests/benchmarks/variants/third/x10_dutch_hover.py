"""Come down the range like a Dutch auction; at the floor, hover round the value.

The first rung that is not too high and the rung above it make the next range. A cell
that cannot split moves its guess by one margin a round instead, and goes back to the
auction if it has moved the same way five times running.
"""

from attrs import frozen

from lipsearch.rules import ZERO, Number, Range, Split

STEPS = 3
ALARM = 5


@frozen
class Auction:
    range: Range
    rung: int


@frozen
class Hover:
    spot: Number
    streak: int  # Positive for moves up, negative for moves down.


def begin(range_):
    return Auction(range_, 0)


def choose(cell, scale):
    if isinstance(cell, Hover):
        return cell.spot
    return cell.range.high - cell.range.length * cell.rung / STEPS


def hover(cell, scale, too_high):
    if cell.spot == scale.top and not too_high:
        return Hover(cell.spot, 0)
    way = -1 if too_high else 1
    streak = cell.streak + way if cell.streak * way > 0 else way
    if abs(streak) == ALARM:
        return begin(Range(ZERO, scale.top))
    return Hover(min(max(cell.spot + way * scale.margin, ZERO), scale.top), streak)


def learn(cell, scale, guess, too_high):
    if isinstance(cell, Hover):
        return hover(cell, scale, too_high)
    if too_high and cell.rung < STEPS:
        return Auction(cell.range, cell.rung + 1)
    if too_high or (cell.rung == 0 and guess < scale.top):
        return begin(Range(ZERO, scale.top))
    above = guess + cell.range.length / STEPS
    found = Range(max(guess - scale.margin, ZERO), min(above + scale.margin, scale.top))
    if found.length > 5 * scale.margin:
        return begin(found)
    if scale.at_floor:
        return Hover((found.low + found.high) / 2, 0)
    return Split(found)
