"""Decide every question by best of three.

The first question is a pivot one third of the way up the range. The second is the end
on the side that won. The two rulings pick one of four pieces of [0, top].
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split


class Trial(NamedTuple):
    range: Range
    question: str = "pivot"
    votes: tuple = ()


def pivot(span):
    return span.low + span.length / 3


def begin(range_):
    return Trial(range_)


def choose(cell, scale):
    if cell.question == "pivot":
        return pivot(cell.range)
    return cell.range.low if cell.question == "low" else cell.range.high


def learn(cell, scale, guess, too_high):
    if too_high not in cell.votes:
        return cell._replace(votes=cell.votes + (too_high,))

    # This answer has now been heard twice, so it is the ruling.
    if cell.question == "pivot":
        return Trial(cell.range, "low" if too_high else "high")
    if cell.question == "low":
        a, b = (ZERO, guess) if too_high else (guess, pivot(cell.range))
    else:
        a, b = (pivot(cell.range), guess) if too_high else (guess, scale.top)
    piece = Range(max(a - scale.margin, ZERO), min(b + scale.margin, scale.top))
    return Split(piece) if piece.length <= 7 * scale.margin else Trial(piece)
