"""For tests of a Python implementation: one assertion, and our Hypothesis strategies."""

from collections.abc import Callable
from typing import Any

from lipsearch.learners.settings import Settings
from lipsearch.oracle.audit import DEFAULT_TOLERANCE, as_tolerance
from lipsearch.oracle.conformance import GENERATED_GAMES, Examination, all_games
from lipsearch.oracle.strategies import contexts, games, settings
from lipsearch.oracle.subjects import InProcess

__all__ = ["assert_conforms", "contexts", "games", "settings"]


def assert_conforms(
    factory: Callable[[Settings], Any],
    learner: str,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    seed: int = 0,
) -> None:
    """Play the games of `lipsearch conform`, and raise AssertionError with the report if one fails.

    `factory(settings)` returns an object with `guess(context)` and `observe(signal)`. A context
    is a tuple of Fractions. The factory raises NotImplementedError for settings it cannot play.
    """
    __tracebackhide__ = True
    examination = Examination(InProcess(factory), learner, as_tolerance(tolerance))
    examination.run(all_games(learner, seed, GENERATED_GAMES))
    verdict = examination.verdict()
    if not verdict["conforms"]:
        trace = examination.failure.trace() if examination.failure else ""
        parts = (
            verdict["cause"],
            verdict.get("stderr"),
            trace and f"The game, as a trace:\n{trace}",
        )
        raise AssertionError("\n".join(filter(None, parts)))
