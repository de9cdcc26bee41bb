"""Potentials from a search that leaves something out."""

from functools import partial

from attrs import evolve

from lipsearch_proofs.potentials.forms import choice, folded
from lipsearch_proofs.potentials.reading.steps import Steps
from lipsearch_proofs.potentials.search import regions
from lipsearch_proofs.potentials.search.attempts import Attempt
from lipsearch_proofs.potentials.search.growth import growing_stack
from lipsearch_proofs.potentials.search.moves import Moves


def explored(file, kind=Attempt):
    """The first linear program of the search."""
    steps, entries = Steps(file, prunes=True, stack=growing_stack(file)), []
    while True:
        attempt = kind(Moves(steps, partial(regions.by_widths, steps, {}), 10**4, entries), [], 1)
        if {*attempt.entries} <= {*entries}:
            return attempt
        entries = attempt.entries


def without_moves(file, is_left_out):
    class Careless(Attempt):
        def _pay(self, piece, move):
            if not is_left_out(move):
                super()._pay(piece, move)

    return explored(file, Careless).solve(60)


def with_worths(potential, change):
    trees = {shape: folded(tree, change, choice) for shape, tree in potential.trees.items()}
    return evolve(potential, trees=trees)
