"""Where a round can take the cells of a piece: a convex set, on which the potential is linear."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from math import gcd, lcm

from attrs import frozen

from lipsearch_proofs.potentials.cones import Cone, Fact, Vector, dot, paths
from lipsearch_proofs.potentials.forms import (
    AT_FLOOR,
    HERE,
    MARGIN,
    NOTHING,
    UNKNOWNS,
    WIDTH,
    Form,
    Tree,
    placed,
    substituted,
)
from lipsearch_proofs.potentials.obligations import (
    CHILD_FACTS,
    ROOT_FACTS,
    VALUE_FACTS,
    Played,
    any_cell,
    rounds,
)
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.steps import Fault, Steps, TooLarge

from .regions import Region, Tests, by_places, labelled, regions_of, sign

MAX_SHAPES = 200


@frozen(eq=False)
class Move:
    """The rounds from one piece whose comparisons all fall the same way."""

    cone: Cone
    played: Played
    region: Region  # Of the next cell.
    popped: Region | None  # Of an entry of the stack.
    pushed: Region | None

    @cached_property
    def ends(self) -> set[Vector]:
        """The rays that generate the lengths of the next cells."""
        forms = [*[NOTHING] * UNKNOWNS.index(MARGIN), *self.played.step.place[1:]]
        scale = lcm(*(form.denominator for form in forms))
        normals = [(form * scale).numerators for form in forms]
        ends = {tuple([dot(one, ray) for one in normals]) for ray in self.cone.generators()}
        unused = (0,) * (WIDTH - len(forms))
        return {(*[x // gcd(*end) for x in end], *unused) for end in ends if any(end)}

    def ensures(self, fact: Fact) -> bool:
        """Whether the fact is true of every next cell."""
        form, side = fact
        values = [dot(form.numerators, end) for end in self.ends]
        if side or max(values) > 0:
            return side and min(values) >= 0
        return True not in self.cone.sides(substituted(form, self.played.step.place))


@frozen(eq=False)
class Piece:
    """The cells of a region that meet some more facts."""

    region: Region
    facts: tuple[Fact, ...]
    cone: Cone
    moves: list[Move]
    faults: list[tuple[Fault, Cone]]


class Moves:
    """Makes pieces with their moves, for one way of cutting each shape into regions.

    An entry that is popped from the stack is taken to be in one of the regions `entries`.
    """

    def __init__(
        self,
        steps: Steps,
        tests_of: Callable[[Shape], Tests],
        most: int,
        entries: Sequence[Region] = (),
    ) -> None:
        self.steps, self._tests_of, self._most = steps, tests_of, most
        self.regions: dict[Shape, Tree[Region]] = {}
        self.entry_regions = steps.stack and regions_of(
            steps.stack.entry, by_places(steps.stack.entry)
        )
        self._entries = labelled(self.entry_regions, {one: one for one in entries}, None)
        self.count = 0
        self._leads_to: dict[Shape, dict[Shape, None]] = defaultdict(dict)
        self._placed = cache(placed)
        self.piece = cache(self._piece)
        self.roots: list[Move] = []
        self.root_faults: list[Fault] = []
        for cone, step in paths(steps.root, any_cell(0).within(ROOT_FACTS)):
            if isinstance(step, Fault):
                self.root_faults.append(step)
            else:
                self.roots += self._moves(cone, Played(step, False, NOTHING), None)

    def shapes(self) -> list[Shape]:
        """Those that were met. Each comes before those that it leads to, unless that is a loop."""
        seen, finished = set(), []

        def visit(shape: Shape) -> None:
            if shape not in seen:
                seen.add(shape)
                for after in self._leads_to[shape]:
                    visit(after)
                finished.append(shape)

        for move in self.roots:
            visit(move.region.shape)
        return finished[::-1]

    def _piece(self, region: Region, facts: tuple[Fact, ...]) -> Piece:
        shape, top = region.shape, self.steps.top_unknowns(region.shape)
        whole = any_cell(shape.size + len(top)).within([*region.facts, *facts])
        piece = Piece(region, facts, whole, [], [])
        for cone, played in paths(rounds(self.steps.of(shape)), whole.within(VALUE_FACTS)):
            sees_top = top and (isinstance(played, Fault) or played.step.pops)
            for part, popped in self._by_entry(cone, top) if sees_top else [(cone, None)]:
                if isinstance(played, Fault):
                    piece.faults.append((played, part))
                else:
                    piece.moves.extend(self._moves(part, played, popped))
        self._leads_to[shape] |= {move.region.shape: None for move in piece.moves}
        self.count += len(piece.moves)
        if self.count > self._most or len(self.regions) > MAX_SHAPES:
            raise TooLarge(self._why_so_many())
        return piece

    def _by_entry(self, cone: Cone, top: tuple[Form, ...]) -> Iterator[tuple[Cone, Region]]:
        tree = self._placed(self._entries, (*HERE[:5], *top))
        return (pair for pair in paths(tree, cone) if pair[1])

    def _moves(self, cone: Cone, played: Played, popped: Region | None) -> Iterator[Move]:
        step = played.step
        if step.shape not in self.regions:
            self._meet(step.shape, cone)
        regions = self._placed(self.regions[step.shape], step.place)
        entries = (
            self._placed(self.entry_regions, step.place_of(step.pushed)) if step.pushed else None
        )
        for part, region in paths(regions, cone.within(CHILD_FACTS * step.splits)):
            for own, pushed in paths(entries, part):
                yield Move(own, played, region, popped, pushed)

    def _meet(self, shape: Shape, cone: Cone) -> None:
        # Some shapes occur only at the floor. To ask about it in all would double the work.
        floor = [sign(AT_FLOOR)] if cone.is_at_floor else []
        self.regions[shape] = regions_of(shape, [*floor, *self._tests_of(shape)])

    def _why_so_many(self) -> str:
        values = dict.fromkeys(named for shape in self.regions for named in shape.parts)
        ((name, count),) = Counter(name for name, _ in values).most_common(1)
        widest = f", with {count} values of `{name}`" if count > 1 else ""
        return (
            f"the search grew too large, at {self.count:,} kinds of round in {len(self.regions)} "
            f"kinds of cell{widest}. Cap each count, and keep fewer flags and numbers"
        )
