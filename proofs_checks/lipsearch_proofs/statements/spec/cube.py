"""The index of a context, in steps G1 and C1."""

from collections.abc import Sequence
from fractions import Fraction

from lipsearch.base.number import Number

Context = Sequence[Fraction | Number]


def index_of(context: Context, cuts: int) -> tuple[int, ...]:
    """min(⌊x·m⌋, m − 1) for each coordinate x, where there are m cells to a side."""
    return tuple([min(x.numerator * cuts // x.denominator, cuts - 1) for x in context])
