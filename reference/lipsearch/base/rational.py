"""A compiled fraction. It ships no types, so rational.pyi gives them."""

from quicktions import Fraction

__all__ = ["Fraction"]
