"""Known mistakes with step G2, which drops a signal that comes too late."""

from typing import Any

from lipsearch.formats.traces import Signal
from lipsearch.oracle.diagnosis.late_mistakes import LateMistake, Retelling
from lipsearch.oracle.judge.paper.waiting import Mistaken


def _by_rule(rule: Any) -> Retelling:
    return lambda events: (
        Mistaken(e.of, e.id, e.signal, rule=rule) if isinstance(e, Signal) else e for e in events
    )


OF_DROPPING = (
    LateMistake(
        "stale-taken",
        "G2 is missing: a signal is taken although its cell has changed",
        (_by_rule("applied"), _by_rule("overwrites")),
    ),
    LateMistake(
        "versions-compared",
        "G2 compares content: a cell that has changed and come back takes the signal",
        (_by_rule("versioned"),),
    ),
)
