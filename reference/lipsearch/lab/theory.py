"""What the theorems say of a curve's growth, and why a fit at finite sizes may differ."""

from lipsearch.lab.jobs import DEFAULT
from lipsearch.lab.series import Curve, Fit


def exponent(curve: Curve, axis: str) -> float | None:
    """The theorem's power of T or of C, logarithms aside, where one applies."""
    job = curve.job
    if job.learner.endswith("unchecked") or job.grid != DEFAULT:
        return None
    if job.settings().is_chaining:
        if job.settings().is_pricing:
            return None  # Its theorem is not about the pricing loss.
        return 1.0 if axis == "budget" else max(0.5, (job.dimension - 1) / job.dimension)
    if axis == "budget":
        return 0.5 if job.schedule == "known" else 1.0
    if job.learner == "pricing":
        return job.dimension / (job.dimension + 1) if job.schedule == DEFAULT else None
    return (job.dimension - 1) / job.dimension


def remark(curve: Curve, axis: str, fitted: Fit) -> str:
    expected, job = exponent(curve, axis), curve.job
    if expected is None:
        return ""
    if abs(fitted.exponent - expected) <= max(fitted.error, 0.01):
        return "Agrees." if fitted.error <= 0.15 else "Too uncertain to tell: play more sizes."
    if fitted.exponent < expected:
        if axis == "budget":
            return "Lower: the theorem is a worst case, and the first lies here cost the most."
        return "Lower: the theorem is a worst case, which these games need not reach."
    if axis == "budget":
        return "Higher: the first lies cost less than later ones."
    if job.settings().is_chaining:
        return "Higher: the path deepens as T grows, which adds a logarithm."
    if job.learner == "pricing":
        if any(point.x <= 9 ** (job.dimension + 1) for point in curve.points):
            return (
                "Higher: under 10 cells a side the price is 0 and the loss grows like T. "
                "Beyond that, the search adds a logarithm."
            )
        return "Higher: each cell's search adds a logarithm, which the theorem's Õ hides."
    if job.dimension == 1:
        return "Higher: the theorem says log T, which at these sizes looks like a small power."
    return "Higher: the loss is a geometric sum over depths, which outgrows its limit at first."
