"""Limits on an offer, by spec/game.md. A limit that is left out is None."""

from fractions import Fraction

Limits = tuple[Fraction | None, Fraction | None]
NO_LIMITS: Limits = None, None


def offer_of(guess: Fraction, limits: Limits) -> Fraction:
    least, most = limits
    if least is not None and guess < least:
        return least
    return most if most is not None and guess > most else guess


def is_settled(guess: Fraction, offer: Fraction, too_high: bool) -> bool:
    return offer <= guess if too_high else offer >= guess
