"""Potentials from a search that leaves something out."""

from unittest.mock import patch

from attrs import evolve

from lipsearch_proofs.potentials.forms import choice, folded
from lipsearch_proofs.potentials.reading.steps import Steps
from lipsearch_proofs.potentials.search import finding
from lipsearch_proofs.potentials.search.attempts import Attempt
from lipsearch_proofs.potentials.search.growth import growing_stack


def explored(file):
    """The first linear program of the search."""
    steps = Steps(file, prunes=True, stack=growing_stack(file))
    return finding.on_whole_regions(steps, {}, [], finding.MAX_MOVES, 1)


def without_moves(file, is_left_out):
    class Careless(Attempt):
        def _pay(self, piece, move):
            if not is_left_out(move):
                super()._pay(piece, move)

    with patch.object(finding, "Attempt", Careless):
        return explored(file).solve(60)


def with_worths(potential, change):
    trees = {shape: folded(tree, change, choice) for shape, tree in potential.trees.items()}
    return evolve(potential, trees=trees)
