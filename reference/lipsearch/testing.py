"""For tests of a Python implementation: one assertion, and our Hypothesis strategies."""

from collections.abc import Callable
from typing import Any

from lipsearch.oracle.conformance import Examination
from lipsearch.oracle.driving.subjects import InProcess
from lipsearch.oracle.judge.tolerance import DEFAULT_TOLERANCE, as_tolerance
from lipsearch.oracle.strategies import contexts, games, settings
from lipsearch.oracle.suite.games import Brief
from lipsearch.shell.settings import Settings

__all__ = ["assert_conforms", "contexts", "games", "settings"]


def assert_conforms(
    factory: Callable[[Settings], Any],
    learner: str,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    seed: int = 0,
    thorough: bool = False,
    late: bool = False,
    quantile: Any = None,
) -> None:
    """Play the games of `lipsearch conform`, and raise AssertionError with the report if one fails.

    `factory(settings)` returns an object with `guess(context)` and `observe(signal)`. A context
    is a tuple of `quicktions.Fraction`, and a signal is the int 0 or 1. The factory raises
    NotImplementedError for settings it cannot play. With `late`, both methods may also get the
    keyword `id`, a string. A `quantile` is given to every game of a chaining learner.
    """
    __tracebackhide__ = True
    Settings(learner, 1, 1, 1, quantile=quantile)  # Refuses an unknown learner.
    pinned = {} if quantile is None else {"quantile": quantile}
    brief = Brief(learner, as_tolerance(tolerance), seed, None, thorough, pinned, late)
    examination = Examination(InProcess(factory), brief)
    examination.run(examination.games())
    verdict = examination.verdict()
    if not verdict["conforms"]:
        trace = examination.failure.trace() if examination.failure else ""
        parts = (
            verdict["cause"],
            verdict.get("stderr"),
            trace and f"The game, as a trace:\n{trace}",
        )
        raise AssertionError("\n".join(filter(None, parts)))
