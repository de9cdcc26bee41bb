"""Finds the field of a cell that grows like a stack."""

from types import ModuleType

from lipsearch_proofs.potentials.forms import Tree, folded
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.stacks import Stack
from lipsearch_proofs.potentials.reading.stars import rewritten
from lipsearch_proofs.potentials.reading.steps import Fault, Step, Steps, TooManyLengths

MOST_SHAPES = 40


def growing_stack(file: ModuleType) -> Stack | None:
    """Raises TooManyLengths if a cell would hold too many in some other way."""
    steps = Steps(rewritten(file), prunes=True)
    first = _shapes_in(steps.root)  # What is too large from the start has not grown.
    try:
        _follow(steps, first)
    except TooManyLengths as error:
        if error.part.kind is not tuple:
            raise
        stack = Stack(error.field, error.part.parts[0][1])
        steps = Steps(file, prunes=True, stack=stack)
        _follow(steps, _shapes_in(steps.root))
        return stack
    return None


def _follow(steps: Steps, met: list[Shape]) -> None:
    """Takes a round from some shapes, first from those that hold the most lengths."""
    taken = set[Shape]()
    while len(taken) < MOST_SHAPES and (left := [shape for shape in met if shape not in taken]):
        taken.add(largest := max(left, key=lambda shape: shape.size))
        met = met + _shapes_in(steps.of(largest))


def _shapes_in(tree: Tree[Step | Fault]) -> list[Shape]:
    return folded(
        tree, lambda leaf: [leaf.shape] if isinstance(leaf, Step) else [], lambda _, a, b: a + b
    )
