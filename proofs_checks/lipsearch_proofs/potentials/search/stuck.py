"""Says where the search got stuck, with an example of each round, in the file's own terms."""

import textwrap
from collections.abc import Sequence
from typing import Any

from lipsearch.algorithms.from_file.faults import where_returned
from lipsearch.base.number import Number
from lipsearch.core.scale import Scale, repaired
from lipsearch.files.describing import describe
from lipsearch_proofs.potentials.cones import dot
from lipsearch_proofs.potentials.forms import AT_FLOOR, MARGIN, NUMBERS, TOO_HIGH, TOP, VALUE, Form
from lipsearch_proofs.potentials.reading.shapes import filled
from lipsearch_proofs.potentials.reading.steps import Fault, Steps

from .attempts import Path

MOST_SHOWN = 3


def at_fault(steps: Steps, fault: Fault, path: Path | None) -> str:
    example = f"\n  {_Example(steps, path).in_words()}" if path else ""
    why = textwrap.indent(with_its_line(steps, fault, path) + example, "  ")
    return f"the search could not rule out this error:\n{why}"


def with_its_line(steps: Steps, fault: Fault, path: Path | None) -> str:
    """A fault in what a function returns was raised by no line of the file."""
    name = str(steps.file.__file__)
    if not path or not fault.why.startswith(f"{name}: "):
        return fault.why
    example, why = _Example(steps, path), fault.why.removeprefix(f"{name}: ")
    call: tuple[Any, ...] = example.cell, example.scale
    if "choose returns" in why:
        return where_returned(name, steps.file.choose, call, why)
    call += steps.file.choose(*call), example.too_high
    return where_returned(name, steps.file.learn, call, why)


def unpaid(steps: Steps, paths: Sequence[Path | None]) -> str:
    """One round for each line that `learn` returns from. Those with no lie come first."""
    file = steps.file
    shown: dict[str, tuple[bool, str]] = {}
    for example in (_Example(steps, path) for path in paths if path):
        guess = file.choose(example.cell, example.scale)
        is_lie = example.too_high != (guess > example.value)
        signal = f'"too {"high" if example.too_high else "low"}", {"a lie" if is_lie else "true"}'
        call = example.cell, example.scale, guess, example.too_high
        line = where_returned(str(file.__file__), file.learn, call, "")
        said = f"{example.in_words()}: the guess {describe(guess)} hears {signal}"
        shown.setdefault(line, (is_lie, f"{said}\n{textwrap.indent(line, '  ')}"))
    rounds = [text for _, text in sorted(shown.values(), key=lambda one: one[0])][:MOST_SHOWN]
    listed = textwrap.indent("\n".join(rounds).replace(": \n", ":\n"), "  ")
    which = f"these rounds, shown with a top of 1:\n{listed}" if rounds else "its rounds"
    return f"no potential pays for all of {which}"


class _Example:
    """A point well within a path's cone."""

    def __init__(self, steps: Steps, path: Path) -> None:
        shape, cone = path
        point = tuple(map(sum, zip(*(ray for ray, _ in cone.rays), strict=True)))

        def at(form: Form) -> Number:
            return Number(dot(form.numerators, point), dot(TOP.numerators, point))

        self.cell: Any = filled(shape, map(at, NUMBERS))
        if steps.stack and (top := steps.top_unknowns(shape)):
            entry = filled(steps.stack.entry, map(at, top))
            self.cell = steps.stack.holding(self.cell, (entry,) * (1 + (at(top[-1]) >= 0)))
        self.scale = Scale(repaired(at(TOP)), at(MARGIN), 4 * at(MARGIN), at(AT_FLOOR) > 0)
        self.value, self.too_high = at(VALUE), at(TOO_HIGH) >= 0

    def in_words(self) -> str:
        margin, value = describe(self.scale.margin), describe(self.value)
        floor = ", at the floor" * self.scale.at_floor
        return f"with {describe(self.cell)}, margin {margin} and f = {value}{floor}"
