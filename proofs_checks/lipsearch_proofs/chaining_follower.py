"""Plays a chaining game again beside the learner, by the steps of spec/chaining.md."""

from collections.abc import Iterator
from math import isqrt
from typing import Any

from lipsearch.base.number import Number
from lipsearch.game.play import Round
from lipsearch.kernel.chaining.steps import Cell
from lipsearch.cells.geometry import Context
from lipsearch.shell.settings import Settings
from lipsearch_proofs.lemma import Case, Violation
from lipsearch_proofs.statements import chaining_cases as cases

Site = tuple[int | None, int, tuple[int, ...]]  # An interval's axis, the depth and the index.
ROOT: Site = (None, 0, ())


class ChainingFollower:
    """It keeps cells of its own, by site, and works out each guess from the spec's formulas."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._rounds = settings, 0
        self._cells: dict[Site, cases.ChainingCell] = {}
        self.loss_by_kind: dict[str, Number] = {}

    def cases_of(self, round_: Round) -> Iterator[Case]:
        ceiling, quantile, too_high = (
            self._settings.lipschitz,
            self._settings.quantile,
            round_.signal,
        )
        high, low = quantile.numerator, quantile.denominator - quantile.numerator
        bits, self._rounds = self._rounds.bit_length(), self._rounds + 1
        path, ticks = dict(spec_path(round_.context, bits)), spec_ticks(bits)
        position, cells = ticks // 8, dict[Site, Any]()
        for site, divisor in path.items():
            if site not in self._cells:
                yield (new := cases.NewChainingCell(is_root=site == ROOT))
                self._cells[site] = new.now
            cells[site] = self._cells[site]
            position += spec_offset(cells[site], quantile, divisor, ticks)
        guess = ceiling * min(max(position, 0), ticks) / ticks
        if round_.query.guess != guess:
            raise Violation("the guess is not the one of steps C1 to C4")
        for share in (0, 1):
            yield cases.Position(position, ticks, too_high, share * ticks)
            rival = share * ceiling
            yield cases.Rivals(guess, rival, round_.value, ceiling, round_.is_lie, high, low)
        if position < 0 if too_high else position > ticks:
            return
        heft = spec_heft(position, ticks, too_high)
        for site, divisor in path.items():
            yield (
                counted := cases.CountedSignal(cells[site], too_high, 1 if site == ROOT else heft)
            )
            yield cases.GradientStep(counted, high, low, divisor, ticks)
            self._cells[site] = counted.next
            if counted.next.weight != cells[site].weight + counted.heft:
                raise Violation("the weight is not the one of step C8")


def spec_path(context: Context, bits: int) -> Iterator[tuple[Site, int]]:
    """C1: each cell with its divisor."""
    dimension = len(context)

    def index(depth: int) -> tuple[int, ...]:
        return tuple(min(x * 2**depth // 1, 2**depth - 1) for x in context)

    yield ROOT, 32
    for depth in range(1, -(-bits // 2) + 2):
        for axis, place in enumerate(index(depth)):
            yield (axis, depth, (place,)), 4 * (dimension + 1) * 2 ** -(-depth // 2)
    for depth in range(1, -(-bits // dimension) + 1 if dimension > 1 else 1):
        yield (None, depth, index(depth)), 16 * 2**depth


def spec_ticks(bits: int) -> int:
    """C2."""
    return 1 << 20 + -(-bits // 2)


def spec_offset(cell: Cell | cases.ChainingCell, quantile: Number, divisor: int, ticks: int) -> int:
    """C3."""
    high, low = quantile.numerator, quantile.denominator - quantile.numerator
    balance = 2 * ticks * (high * cell.lows - low * cell.highs)
    return balance // ((high + low) * divisor * (isqrt(cell.weight) + 1))


def spec_heft(position: int, ticks: int, too_high: bool) -> int:
    """C6, in any cell but the root."""
    return 128**2 // min(max(256 * position // ticks, 8), 128) ** 2 if too_high else 1
