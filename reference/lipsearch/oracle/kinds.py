"""What the oracle needs in order to examine a kind of learner: a judge, games, and a diagnosis."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.formats.traces import Event
from lipsearch.kernel.paper.plan import plan_of
from lipsearch.kernel.paper.ranges import Range
from lipsearch.oracle import suite
from lipsearch.oracle.diagnosis.chaining import report as chaining_diagnosis
from lipsearch.oracle.diagnosis.paper import report as diagnosis
from lipsearch.oracle.judge.chaining import audit as chaining_audit
from lipsearch.oracle.judge.paper.audit import Auditor, Rounds
from lipsearch.oracle.judge.paper.steps import steps_of
from lipsearch.oracle.suite import chaining as chaining_games
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.shell.settings import CHAINING_LEARNERS, LEARNERS, Settings


class Finding(Protocol):
    """A round that does not conform."""

    @property
    def is_certain(self) -> bool: ...


class Judge(Protocol):
    rounds: int  # Taken so far,
    passed: int  # and found to conform.

    @property
    def steps(self) -> set[str]: ...

    @property
    def cells(self) -> int: ...

    @property
    def last_fit(self) -> tuple[Range, Number] | None:
        """The last round's range and margin, by which `Limits` end a game. None never ends one."""

    def judge(self, record: Event) -> Finding | None:
        """Only a guess can be at fault."""


@frozen
class Kind:
    judge: Callable[[Settings, Number, Rounds], Judge]  # The last gives the rounds so far again.
    steps: Callable[[str], list[str]]
    games: Callable[[Brief], Iterator[Game]]
    late_games: Callable[[Brief], Iterator[Game]]
    late_step: str  # The step that only late signals reach.
    probes: Callable[[Brief], Iterator[Game]]  # Short games to test a diagnosis on.
    # The fields of a verdict, from a finding, its game, and games that the program played right.
    report: Callable[
        [Settings, Number, Any, Rounds, Iterable[tuple[Settings, list[Event]]]], dict[str, Any]
    ]


_ONE_CELL_A_ROUND = Kind(
    lambda settings, tolerance, past: Auditor(plan_of(settings), tolerance, past),
    steps_of,
    suite.all_games,
    suite.all_late_games,
    "G2",
    suite.basic_games,
    diagnosis.report,
)
_CHAINING = Kind(
    chaining_audit.Auditor,
    chaining_audit.steps_of,
    chaining_games.all_games,
    chaining_games.late_games,
    "C7",
    chaining_games.probes,
    chaining_diagnosis.report,
)
KINDS = dict.fromkeys(LEARNERS, _ONE_CELL_A_ROUND) | dict.fromkeys(CHAINING_LEARNERS, _CHAINING)
