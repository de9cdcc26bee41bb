"""The part of a verdict that tells of a wrong guess. It has one form for every family."""

from collections.abc import Iterator
from typing import Any

from attrs import Factory, frozen

from lipsearch.base.number import Number
from lipsearch.files.numbers import show, spell
from lipsearch.oracle.judge.verdicts import Fault


@frozen
class Finding:
    fault: Fault
    allowed: list[Number]
    step: str
    cell: str
    details: list[str]  # Lines on the state, and on what was allowed and guessed.
    may_be_rounding: bool
    mistakes: dict[str, str]  # The note of each that fits, by its id.
    judge_with: dict[str, Any] = Factory(dict)  # The setting under which such play is legal.

    def fields(self) -> dict[str, Any]:
        """With the same in words under `cause`."""
        return {
            "round": self.fault.round,
            "context": list(map(spell, self.fault.record.context)),
            "guess": spell(self.fault.record.guess),
            "allowed": list(map(spell, self.allowed)),
            "step": self.step,
            "cell": self.cell,
            "mistakes": [] if self.fault.cause else list(self.mistakes),
            "judge_with": self.judge_with,
            "undecided": not self.fault.is_certain,
            "cause": "\n  ".join(self._in_words()),
        }

    def _in_words(self) -> Iterator[str]:
        context = ", ".join(map(show, self.fault.record.context))
        yield f"round {self.fault.round}: wrong guess at the context ({context})"
        yield from self.details
        if self.fault.cause:
            yield f"cause    {self.fault.cause}"
            return
        if self.may_be_rounding and not self.mistakes:
            yield "if that is only rounding, print more digits or raise the tolerance"
        for place, (id_, note) in enumerate(self.mistakes.items()):
            yield f"{'or else' if place else 'fits   '}  {id_}: {note}"
        if not self.fault.is_certain:
            yield (
                "undecided: too many legal states arose to keep them all, and none of those kept "
                "fits. A smaller tolerance or fewer contexts on boundaries would settle it."
            )
