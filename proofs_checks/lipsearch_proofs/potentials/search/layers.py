"""Finds the pieces that a cell stays within after more and more rounds without a lie.

A learner whose lies cost O(L) recovers from any state within a few honest rounds. The first layer
has a piece for each region that can be reached at all. Each later layer has a hull of where
honest rounds lead from the layer before. So the layers shrink, honest rounds lead only
inwards, and the potential has to pay for a loop only in the last layer.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

from lipsearch_proofs.potentials.reading.shapes import Shape

from . import hulls
from .moves import Move, Moves, Piece
from .regions import Region

Layer = dict[Region, Piece]
Hull = Callable[[Region, tuple[Move, ...], hulls.Facts], hulls.Facts]


def layers(moves: Moves) -> Iterator[Layer]:
    """From the outermost, until they stop shrinking."""
    hull, looping = cache(hulls.hull), dict[Region, Move]()
    while True:  # In the first layer, a region that a loop enters is whole.
        layer, back = _sweep(moves, list(looping.values()), True, {}, hull, lambda *_: ())
        if all(move.region in looping for move in back):
            break
        looping = {move.region: move for move in back} | looping
    yield layer

    while True:
        with_lies = any(piece.faults for piece in layer.values())  # No lie may lead to an error.
        back = [move for move in back if with_lies or not move.played.is_lie]
        inner, back = _sweep(moves, back, with_lies, layer, hull, hulls.hull_at_a_loop)
        if inner == layer:
            return
        yield (layer := inner)


def _sweep(
    moves: Moves, back: list[Move], with_lies: bool, outer: Layer, hull: Hull, at_a_loop: Hull
) -> tuple[Layer, list[Move]]:
    """Takes each shape once. Gives a layer, and its moves back to shapes that were taken."""
    entering: dict[Shape, dict[Region, list[Move]]] = defaultdict(lambda: defaultdict(list))
    for move in (*moves.roots, *back):
        entering[move.region.shape][move.region].append(move)
    looping = {move.region for move in back}
    layer, back, taken = Layer(), [], set[Shape]()
    while shape := next((one for one in moves.shapes() if one not in taken), None):
        taken.add(shape)
        for region, arrivals in entering[shape].items():
            known = outer[region].facts if region in outer else ()
            facts = (at_a_loop if region in looping else hull)(region, tuple(arrivals), known)
            layer[region] = moves.piece(region, facts)
            for move in layer[region].moves:
                if with_lies or not move.played.is_lie:
                    after = move.region
                    (back if after.shape in taken else entering[after.shape][after]).append(move)
    return layer, back
