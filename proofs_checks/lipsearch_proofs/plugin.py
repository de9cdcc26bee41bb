"""Tells CrossHair to use `Symbolic` wherever a case holds an exact number."""

from crosshair import register_type

from lipsearch.learners.number import Number
from lipsearch_proofs.symbolic import Symbolic

register_type(Number, lambda make: Symbolic(make(int)))
