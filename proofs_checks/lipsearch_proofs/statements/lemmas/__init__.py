"""The lemmas, a module for each group of claims. Importing this package enters them all.

The base, step and hand-over of the invariants are not written here: induction.py derives them.
"""

from lipsearch_proofs.statements import induction
from lipsearch_proofs.statements.lemmas import (
    absolute_losses,
    baseline_losses,
    chaining,
    counts,
    definitions,
    lower_bounds,
    pricing_losses,
    queries,
    repairs,
    staircases,
    structure,
)

__all__ = [
    "absolute_losses",
    "baseline_losses",
    "chaining",
    "counts",
    "definitions",
    "induction",
    "lower_bounds",
    "pricing_losses",
    "queries",
    "repairs",
    "staircases",
    "structure",
]
