"""What a staircase's cell may still cost. All but `costly_sales_ahead` take a logarithm."""

from lipsearch.base.number import Number
from lipsearch.game.staircase_bounds import margins_a_term
from lipsearch.kernel.paper.ranges import midpoint
from lipsearch.kernel.paper.scale import Scale
from lipsearch_proofs.statements.staircase_cases import SellerCell, StairCell
from lipsearch_proofs.statements.staircase_invariants import is_good, reach


def bits(length: Number, scale: Scale) -> int:
    """The bit length of the number of whole steps in it."""
    return (length // scale.narrow).bit_length()


def safe_loss_ahead(now: StairCell) -> Number:
    """Steps outward, then a search. At the start it is what the bound charges for a term."""
    stair, scale, spread = now.stair, now.scale, now.spread
    range_, length, slope = stair.range, stair.range.length, spread / scale.margin
    if stair.is_open:
        return margins_a_term(slope, scale.ceiling.top_is_sure) * scale.margin
    if stair.searches:
        return length + bits(length, scale) * spread
    most = bits(reach(now), scale)
    doubling = (most - bits(length, scale)) * reach(now) + 2 * length + (most + 1) * spread
    way = now.image.high - range_.low if stair.rises else range_.high - now.image.low
    return doubling if scale.ceiling.top_is_sure else doubling + (2 * slope + 1) * way


def base(now: StairCell) -> Number:
    """The least min Y that the next step can have."""
    range_ = now.stair.range
    return midpoint(range_) - now.scale.narrow if now.stair.is_open else range_.low


def rounds_ahead(now: StairCell, height: Number) -> Number:
    """Doubling, steps of L, then a search: whatever the signals, while no base is higher."""
    stair, scale, top = now.stair, now.scale, now.scale.ceiling.top
    most, done = bits(2 * top, scale), bits(stair.range.length, scale)
    if stair.is_open:
        return 2 * most + 2 + height / top
    if stair.searches:
        return Number(done)
    way = height - stair.range.low if stair.rises else stair.range.high
    return 2 * most + 1 - done + way / top


def few(scale: Scale) -> int:
    """Λ."""
    return bits(2 * scale.ceiling.top, scale)


def other_rounds_ahead(now: SellerCell) -> int:
    """The rounds of rising, searching and falling before the period's last sale."""
    most, done = few(now.scale), bits(now.stair.range.length, now.scale)
    if now.stair.is_open:
        return most - done
    return most + done if now.stair.searches else 3 * most + 1 - done


def costly_sales_ahead(now: SellerCell) -> int:
    """A cell that is not good may sell too cheaply until its period ends."""
    return 0 if is_good(now) else now.scale.schedule - now.count
