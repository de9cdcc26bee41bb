"""What the theorems say of a curve's growth, and why a fit at finite sizes may differ."""

from collections.abc import Callable
from typing import NamedTuple

from lipsearch.game.families import unused_by
from lipsearch.kernel.settings import Family
from lipsearch.lab.jobs import DEFAULT, Job
from lipsearch.lab.series import Curve, Fit
from lipsearch.shell.settings import TRAITS


def exponent(curve: Curve, axis: str) -> float | None:
    """The theorem's power of T or of C, logarithms aside, where one applies."""
    job = curve.job
    if curve.worst_share is None or job.grid != DEFAULT:
        return None
    return _THEORIES[TRAITS[job.learner].family].exponent(job, axis)


def remark(curve: Curve, axis: str, fitted: Fit) -> str:
    expected = exponent(curve, axis)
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
    return _THEORIES[TRAITS[curve.job.learner].family].why_higher(curve)


def _paper_exponent(job: Job, axis: str) -> float | None:
    if axis == "budget":
        return 0.5 if job.schedule == "known" else 1.0
    if TRAITS[job.learner].is_pricing:
        return job.dimension / (job.dimension + 1) if job.schedule == DEFAULT else None
    return (job.dimension - 1) / job.dimension


def _why_paper_is_higher(curve: Curve) -> str:
    job = curve.job
    if TRAITS[job.learner].is_pricing:
        has_ready = "ready" not in unused_by(job.settings())
        if has_ready and any(point.x <= 9 ** (job.dimension + 1) for point in curve.points):
            return (
                "Higher: under 10 cells a side the price is 0 and the loss grows like T. "
                "Beyond that, the search adds a logarithm."
            )
        return "Higher: each cell's search adds a logarithm, which the theorem's Õ hides."
    if job.dimension == 1:
        return "Higher: the theorem says log T, which at these sizes looks like a small power."
    return "Higher: the loss is a geometric sum over depths, which outgrows its limit at first."


def _chaining_exponent(job: Job, axis: str) -> float | None:
    return 1.0 if axis == "budget" else max(0.5, (job.dimension - 1) / job.dimension)


class _Theory(NamedTuple):
    exponent: Callable[[Job, str], float | None]
    why_higher: Callable[[Curve], str]  # Than its power of T.


_THEORIES = {
    Family.PAPER: _Theory(_paper_exponent, _why_paper_is_higher),
    Family.CHAINING: _Theory(
        _chaining_exponent, lambda _: "Higher: the path deepens as T grows, which adds a logarithm."
    ),
}
