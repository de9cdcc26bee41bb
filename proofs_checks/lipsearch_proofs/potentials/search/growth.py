"""Finds the field of a cell that grows like a stack."""

from types import ModuleType

from lipsearch_proofs.potentials.forms import folded
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.stacks import Stack
from lipsearch_proofs.potentials.reading.stars import rewritten
from lipsearch_proofs.potentials.reading.steps import Fault, Step, Steps, TooManyLengths

MOST_SHAPES = 40


def growing_stack(file: ModuleType) -> Stack | None:
    """Follows the shapes that hold the most lengths, to see if a tuple makes one hold too many."""
    steps, met, taken = Steps(rewritten(file), prunes=True), list[Shape](), set[Shape]()
    tree = steps.root
    try:
        while len(taken) < MOST_SHAPES:
            met += folded(tree, _shape_after, lambda _, yes, no: yes + no)
            if not (left := [shape for shape in met if shape not in taken]):
                break
            taken.add(largest := max(left, key=lambda shape: shape.size))
            tree = steps.of(largest)
    except TooManyLengths as error:
        field, part = max(error.shape.parts, key=lambda named: named[1].size)
        if part.kind is tuple:
            return Stack(field, part.parts[0][1])
    return None


def _shape_after(step: Step | Fault) -> list[Shape]:
    return [step.shape] if isinstance(step, Step) else []
