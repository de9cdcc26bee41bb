"""Finds a potential: on whole regions if it can, which gives the best bounds, or else on layers."""

import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from types import ModuleType

from lipsearch.base.errors import InputError
from lipsearch_proofs.limits import OutOfTime, processor_time
from lipsearch_proofs.potentials.obligations import Potential
from lipsearch_proofs.potentials.reading.steps import NoProof, Steps, TooLarge

from . import regions, stuck
from .attempts import Attempt
from .growth import growing_stack
from .layers import Layer, layers
from .moves import Moves
from .program import Infeasible, Unsolved

MOST_REFINEMENTS = 5
FEWEST_REFINEMENTS = 3  # The rates often stay level for a refinement, and then fall.
MAX_MOVES = 15_000
MOST_MOVES_TO_IMPROVE = 5000  # On a potential that is in hand. With more, the checks are slow.
ENOUGH_MOVES = 3000  # Regions are not refined past so many.
MOST_LAYERS = 8
MOST_LAYERS_WITH_LIES = 4  # That are tried once the honest rounds are paid for.
GAIN = 0.97  # A finer potential takes longer to check, so A or B must fall by this factor.
Note = Callable[[str], None]


def find(file: ModuleType, dimension: int, seconds: float, note: Note) -> Potential:
    """The cheapest potential that is found in time. Raises NoProof if there is none."""
    search = _Search(file, dimension, time.process_time() + seconds, note)
    try:
        with processor_time(seconds):
            search.run()
    except (OutOfTime, TimeoutError):
        search.why = f"the search found nothing in {seconds:g} s: give a longer --timeout"
        note("The search ran out of time, so a longer --timeout may give a better result")
    except TooLarge as error:
        search.why = str(error)
    if search.best is None:
        raise NoProof(search.why)
    return search.best


class _Search:
    def __init__(self, file: ModuleType, dimension: int, deadline: float, note: Note) -> None:
        self._file, self._dimension, self._deadline, self._note = file, dimension, deadline, note
        self.best: Potential | None = None
        self.why = ""  # That there is none.

    def run(self) -> None:
        steps = Steps(self._file, prunes=True, stack=growing_stack(self._file))
        self._try(self._on_regions, steps)
        if not self.best and not steps.stack:
            self._try(self._on_layers, steps)

    def _try(self, method: Callable[[Steps], None], steps: Steps) -> None:
        try:
            method(steps)
        except (TooLarge, Unsolved) as error:
            self._note("The next program is too large, or too hard, to solve")
            self.why = self.why or str(error)

    def _on_regions(self, steps: Steps) -> None:
        widths, entries = regions.Widths(), list[regions.Region]()
        for count in range(MOST_REFINEMENTS + 1):
            most = MOST_MOVES_TO_IMPROVE if self.best else MAX_MOVES
            attempt = on_whole_regions(steps, widths, entries, most, self._dimension)
            found = self._solved(attempt, "regions")
            if found and (not self.best or _is_better(found, self.best)):
                self.best = found
            elif self.best and count >= FEWEST_REFINEMENTS:
                return
            finer = regions.with_earlier_widths(widths, attempt.taken)
            if finer == widths or attempt.moves.count > ENOUGH_MOVES:
                return
            widths = finer

    def _on_layers(self, steps: Steps) -> None:
        moves = Moves(steps, partial(regions.by_paths, steps), MAX_MOVES)
        outer, tries = list[Layer](), 0
        for layer in islice(layers(moves), MOST_LAYERS):
            outer.append(layer)
            what = f"pieces down to layer {len(outer)}"
            # The program for the honest rounds is a small part of the whole, so it goes first.
            honest = Attempt(moves, outer, self._dimension, with_lies=False)
            if self._solved(honest, f"{what}, for honest rounds alone"):
                self.best = self._solved(Attempt(moves, outer, self._dimension), what)
                tries += 1
            if self.best or tries == MOST_LAYERS_WITH_LIES:
                return

    def _solved(self, attempt: Attempt, what: str) -> Potential | None:
        steps, faults = attempt.moves.steps, attempt.faults
        size = f"{len(attempt.pieces):,} {what}"
        if unread := [(fault, path) for fault, path in faults if fault.is_unsupported]:
            raise InputError(stuck.with_its_line(steps, *unread[0]))
        if faults:
            self.why = stuck.at_fault(steps, *faults[0])
        else:
            try:
                found = attempt.solve(max(self._deadline - time.process_time(), 0.1))
            except Infeasible as error:
                self.why = stuck.unpaid(steps, [attempt.origins[place] for place in error.args[0]])
            else:
                self._note(f"{size}: A = {{:g}}, B = {{:g}}".format(*map(float, found.factors())))
                return found
        self._note(f"{size}: no potential")
        return None


def on_whole_regions(
    steps: Steps, widths: regions.Widths, entries: list[regions.Region], most: int, dimension: int
) -> Attempt:
    """Adds to `entries`, until each entry that is pushed has been popped too."""
    while True:
        moves = Moves(steps, partial(regions.by_widths, steps, widths), most, entries)
        attempt = Attempt(moves, [], dimension)
        if not (new := [entry for entry in attempt.entries if entry not in entries]):
            return attempt
        entries += new


def _is_better(one: Potential, other: Potential) -> bool:
    (a, b, _), (old_a, old_b, _) = one.factors(), other.factors()
    return bool(a < GAIN * old_a or (a <= old_a and b < GAIN * old_b))
