"""The lemmas, a module for each group of claims. Importing this package registers them all."""

from lipsearch_proofs.statements.lemmas import (
    absolute_losses,
    counts,
    lower_bounds,
    pricing_losses,
    queries,
    repairs,
    structure,
)

__all__ = [
    "absolute_losses",
    "counts",
    "lower_bounds",
    "pricing_losses",
    "queries",
    "repairs",
    "structure",
]
