"""Finds the field of a cell that grows like a stack."""

from types import ModuleType

from lipsearch_proofs.potentials.forms import folded
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.stacks import Stack
from lipsearch_proofs.potentials.reading.stars import rewritten
from lipsearch_proofs.potentials.reading.steps import Fault, Step, Steps, TooManyLengths

MOST_SHAPES = 40


def growing_stack(file: ModuleType) -> Stack | None:
    """Raises TooManyLengths if a cell would hold too many in some other way."""
    met: list[Shape] = []
    try:
        _follow(Steps(rewritten(file), prunes=True), met)
    except TooManyLengths as error:
        field, part = max(error.shape.parts, key=lambda named: named[1].size)
        if part.kind is not tuple or not met:
            raise
        stack = Stack(field, part.parts[0][1])
        _follow(Steps(file, prunes=True, stack=stack), [])
        return stack
    return None


def _follow(steps: Steps, met: list[Shape]) -> None:
    """Takes a round from some shapes, first from those that hold the most lengths."""
    tree, taken = steps.root, set[Shape]()
    while len(taken) < MOST_SHAPES:
        met += folded(tree, _shape_after, lambda _, yes, no: yes + no)
        if not (left := [shape for shape in met if shape not in taken]):
            return
        taken.add(largest := max(left, key=lambda shape: shape.size))
        tree = steps.of(largest)


def _shape_after(step: Step | Fault) -> list[Shape]:
    return [step.shape] if isinstance(step, Step) else []
