"""What the best simple rule would have lost, chosen in hindsight. Floats suffice here."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import fsum
from typing import Any

from lipsearch.game.dataset import Row


def yardsticks(rows: Sequence[Row], names: list[str], is_pricing: bool) -> Iterator[dict[str, Any]]:
    """Each rule in words, with its loss. The rows are in the file's own units."""
    what = "price" if is_pricing else "guess"
    values, sizes = [float(row.value) for row in rows], [float(row.context[0]) for row in rows]
    best, loss = best_multiple([1.0] * len(rows), values, is_pricing)
    yield {"rule": f"best fixed {what} in hindsight ({best:,.6g})", "loss": loss}
    if 0 < min(sizes) < max(sizes):
        best, loss = best_multiple(sizes, values, is_pricing)
        yield {"rule": f"best multiple of {names[0]} in hindsight ({best:,.6g})", "loss": loss}
    order = sorted(range(len(rows)), key=lambda place: rows[place].context)
    losses = []
    for _, places in groupby(order, key=lambda place: rows[place].context):
        group = [values[place] for place in places]
        losses.append(best_multiple([1.0] * len(group), group, is_pricing)[1])
    rule = f"best {what} for each {' and '.join(names)} in hindsight ({len(losses):,} of them)"
    yield {"rule": rule, "loss": fsum(losses)}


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
