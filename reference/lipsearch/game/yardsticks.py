"""What the best simple rule would have lost, chosen in hindsight. Floats suffice here."""

from collections.abc import Sequence
from math import fsum


def best_multiple(
    weights: Sequence[float], values: Sequence[float], is_pricing: bool
) -> tuple[float, float]:
    """The k for which guessing k·weight loses least, and that loss. Weights are positive."""
    ratios = sorted(
        zip((v / w for v, w in zip(values, weights, strict=True)), weights, strict=True)
    )
    total = remaining = fsum(weights)
    best_revenue, best, median = 0.0, 0.0, ratios[0][0]
    for ratio, weight in ratios:
        if ratio * remaining > best_revenue:
            best_revenue, best = ratio * remaining, ratio
        if 2 * remaining >= total:
            median = ratio
        remaining -= weight
    if is_pricing:
        return best, fsum(values) - best_revenue
    return median, fsum(weight * abs(ratio - median) for ratio, weight in ratios)
