"""Whether rows of data come from an L-Lipschitz function into [0, L], decided exactly."""

from collections.abc import Sequence
from itertools import groupby, islice, pairwise

from lipsearch.base.number import Number
from lipsearch.game.dataset import Row, by_context

MAX_PAIRED_ROWS = 200_000  # For d > 1, where the full check takes quadratic time.
_BLOCK = 8192


def why_not_lipschitz(rows: Sequence[Row], lipschitz: Number) -> str | None:
    """The reason, with the lines that show it, or None if the assumption holds."""
    for row in rows:
        if not 0 <= row.value <= lipschitz:
            value, top = float(row.value), float(lipschitz)
            return f"the value {value:g} on line {row.line} lies outside [0, L] = [0, {top:g}]"
    pair = next((two for two in pairwise(by_context(rows)) if _is_steep(*two, lipschitz)), None)
    # On a line, a steep pair has a steep pair of neighbours within it.
    if pair is None and len(rows[0].context) > 1:
        groups = groupby(by_context(rows), key=lambda row: row.context)
        distinct = [next(alike) for _, alike in islice(groups, MAX_PAIRED_ROWS + 1)]
        if len(distinct) > MAX_PAIRED_ROWS:
            return f"the Lipschitz condition is checked for at most {MAX_PAIRED_ROWS:,} contexts"
        pair = _steep_pair(distinct, lipschitz)
    if pair is None:
        return None
    first, second = sorted(pair, key=lambda row: row.line)
    allowed = float(lipschitz * _distance(first, second))
    return (
        f"the data is not L-Lipschitz: lines {first.line} and {second.line} have the values "
        f"{float(first.value):g} and {float(second.value):g}, "
        f"at contexts so close that they may differ by at most {allowed:g}"
    )


def _distance(first: Row, second: Row) -> Number:
    return max(abs(x - y) for x, y in zip(first.context, second.context, strict=True))


def _is_steep(first: Row, second: Row, lipschitz: Number) -> bool:
    return abs(first.value - second.value) > lipschitz * _distance(first, second)


def _steep_pair(rows: list[Row], lipschitz: Number) -> tuple[Row, Row] | None:
    """Row i is too far above row j exactly when v ± L·x is greater at i for every axis and sign.

    For a block of rows j at a time, a bit set tracks those that each row i beats on every key.
    """
    orders = []
    for axis in range(len(rows[0].context)):
        for slope in (lipschitz, -lipschitz):
            keys = [row.value + slope * row.context[axis] for row in rows]
            order = sorted(range(len(rows)), key=keys.__getitem__)
            rises = [True, *(keys[i] < keys[j] for i, j in pairwise(order))]
            orders.append(list(zip(order, rises, strict=True)))
    for start in range(0, len(rows), _BLOCK):
        beaten = [-1] * len(rows)
        for ranking in orders:
            seen = lower = 0
            for i, is_rise in ranking:
                if is_rise:
                    lower = seen
                beaten[i] &= lower
                if start <= i < start + _BLOCK:
                    seen |= 1 << i - start
        for row, bits in zip(rows, beaten, strict=True):
            if bits:
                return row, rows[start + bits.bit_length() - 1]
    return None
