"""Follows a tuple that grows without bound, if the file uses it as a stack.

A shape then tells only whether the stack is empty. Each entry has a potential of its own, which
is paid when it is pushed and comes back when it is popped.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NoReturn

from attrs import frozen

from lipsearch_proofs.potentials.forms import NUMBERS, Form

from .shapes import Shape, built, filled, parts_of, shape_of
from .symbols import Length, Symbol, Unsupported, is_at_least_0

_USE = (
    "a tuple that keeps growing must be a stack. Use only `if stack`, stack[-1], stack[:-1], "
    "stack + (entry,), (*stack, entry), and `*rest, entry = stack` with tuple(rest). "
    "Pop at most one entry in a round"
)


class Hidden(Enum):
    ENTRIES = auto()  # In a shape, this stands for a stack that is not empty.


class Entries(Symbol, Sequence[Any]):
    """Stands for a tuple of one or more unknown entries, and then those that were pushed.

    With no `top`, the round has popped one of the unknown entries, and may not pop another.
    """

    def __init__(self, top: "Top | None", pushed: tuple[Any, ...] = ()) -> None:
        self._top, self._pushed = top, pushed

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if type(other) is not tuple or other:
            self._refuse()
        return False

    def __add__(self, entries: object) -> "Entries":
        if type(entries) is not tuple:
            self._refuse()
        return Entries(self._top, self._pushed + entries)

    def __getitem__(self, index: Any) -> Any:
        ends = (index.start, index.stop, index.step) if type(index) is slice else (index,)
        if ends not in ((-1,), (None, -1, None)) or {*map(type, ends)} - {int, type(None)}:
            self._refuse()
        if self._pushed:
            rest, last = Entries(self._top, self._pushed[:-1]), self._pushed[-1]
        else:
            rest, last = (self._top or self._refuse()).popped()
        return rest if type(index) is slice else last

    def _refuse(self, *_: object) -> NoReturn:
        raise Unsupported(_USE)

    __getattr__ = __repr__ = __hash__ = __len__ = __iter__ = __radd__ = _refuse
    __contains__ = __mul__ = __rmul__ = index = count = _refuse


class Top:
    """The top entry as a round begins. `more` is at least 0 if there are entries below it."""

    def __init__(self, entry: Any, more: Form) -> None:
        self.entry, self._more, self.is_popped = entry, more, False

    def popped(self) -> tuple[Any, Any]:
        self.is_popped = True
        return Entries(None) if is_at_least_0(self._more) else (), self.entry


@frozen
class Stack:
    """The field of the cell that holds it, and the shape of its entries."""

    field: str
    entry: Shape

    def unknowns_in(self, shape: Shape) -> tuple[Form, ...]:
        """The numbers of the top entry, and then `Top.more`. An empty stack has none."""
        if dict(shape.parts).get(self.field) != shape_of(Hidden.ENTRIES, []):
            return ()
        return NUMBERS[shape.size :][: self.entry.size + 1]

    def holding(self, cell: Any, entries: Any) -> Any:
        return built(type(cell), parts_of(cell) | {self.field: entries})

    def opened(self, cell: Any, shape: Shape) -> tuple[Any, Top | None]:
        """The cell as the file is to see it."""
        if not (unknowns := self.unknowns_in(shape)):
            return cell, None
        top = Top(filled(self.entry, map(Length, unknowns)), unknowns[-1])
        return self.holding(cell, Entries(top)), top

    def closed(self, cell: Any, is_a_child: bool) -> tuple[Any, tuple[Form, ...]]:
        """The cell with its entries hidden, and the numbers of an entry that was pushed."""
        entries = pushed = parts_of(cell).get(self.field, ())
        if type(entries) is Entries and not is_a_child:
            top = entries._top  # To look at the top entry is to pop it and push it back.
            pushed = (top.entry,) * top.is_popped + entries._pushed if top else entries._pushed
        if type(pushed) is not tuple:
            raise Unsupported(f"`{self.field}` must always be a tuple, and a child's own")
        if len(pushed) > 1:
            raise Unsupported(
                f"more than one entry is pushed onto `{self.field}`. To read the top entry counts "
                "as pushing it back, so keep the present range in a field of its own"
            )
        numbers: list[Form] = []
        if pushed and (shape_of(pushed[0], numbers) != self.entry or not numbers):
            raise Unsupported(
                f"the entries of `{self.field}` must hold lengths, and differ in nothing else. "
                "Keep flags and counts out of them, and write ZERO for 0"
            )
        return self.holding(cell, Hidden.ENTRIES) if entries else cell, tuple(numbers)
