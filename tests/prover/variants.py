"""Learners' files for the prover: the examples, and edits of them."""

import re
from fractions import Fraction
from random import Random

from helpers import ROOT

CYCLE, LAZY, RECHECKING, ALGORITHM_1 = (
    (ROOT / "examples" / f"{name}.py").read_text()
    for name in ("cycle", "lazy", "rechecking", "algorithm_1")
)
FRESH = {one.stem: one for one in sorted((ROOT / "tests/benchmarks/variants").glob("*/*.py"))}


def edited(text, *pairs):
    for old, new in pairs:
        assert old in text, old
        text = text.replace(old, new)
    return text


def searching(times):
    """cycle.py, with so many searches between checks."""
    more = f"return begin(range_) if cell.step == {times + 1} else Cell(range_, cell.step + 1)"
    return edited(CYCLE, ("return begin(range_)", more))


NO_UPPER_CHECK = edited(CYCLE, ("ZERO), high), 1)", "ZERO), high), 2)"))
# An enum, `evolve`, `in`, `-=`, a helper, a constant, the upper check first, and no field `range`.
STYLED = """
from enum import Enum, auto

from attrs import evolve, frozen

from lipsearch.rules import ZERO, Number, Range, Scale, Split

HALF = Number(1, 2)


class Move(Enum):
    CHECK_MAX = auto()
    CHECK_MIN = auto()
    SEARCH = auto()


@frozen
class Cell:
    low: Number
    high: Number
    move: Move = Move.CHECK_MAX


def size(cell: Cell) -> Number:
    return abs(cell.low - cell.high)


def begin(range_: Range) -> Cell:
    return Cell(range_.low, range_.high)


def choose(cell: Cell, scale: Scale) -> Number:
    if cell.move in (Move.CHECK_MIN, Move.CHECK_MAX):
        return cell.low if cell.move is Move.CHECK_MIN else cell.high
    return cell.low + HALF * (cell.high - cell.low)


def learn(cell: Cell, scale: Scale, guess: Number, too_high: bool) -> Split | Cell:
    if cell.move is Move.CHECK_MAX:
        if too_high or guess == scale.top:
            return Cell(cell.low, min(guess + scale.margin, scale.top), Move.CHECK_MIN)
        return Cell(ZERO, scale.top, Move.SEARCH)
    if cell.move == Move.CHECK_MIN:
        if too_high:
            return Cell(ZERO, scale.top, Move.SEARCH)
        guess -= scale.margin
        return evolve(cell, low=max(ZERO, guess), move=Move.SEARCH)
    if too_high:
        cell = evolve(cell, high=min(cell.high, guess + scale.margin))
    else:
        cell = evolve(cell, low=max(cell.low, guess - scale.margin))
    if size(cell) <= 6 * scale.margin and not scale.at_floor:
        return Split(Range(cell.low, cell.high))
    return evolve(cell, move=Move.CHECK_MAX)
"""
# It keeps the two sides of the guess with no margin, and allows for the margin when it checks.
OUTER_CHECKS = edited(
    CYCLE,
    ("return cell.range.low\n", "return max(cell.range.low - scale.margin, ZERO)\n"),
    ("return cell.range.high if", "return min(cell.range.high + scale.margin, scale.top) if"),
    ("and high < scale.top", "and guess < scale.top"),
    ("Range(max(low - margin, ZERO), high), 1", "Range(max(low - 2 * margin, ZERO), high), 1"),
    ("min(high + margin, scale.top)), 2", "min(high + 2 * margin, scale.top)), 2"),
    ("min(high, guess + margin)", "guess"),
    ("max(low, guess - margin)", "guess"),
    (
        "Split(range_)",
        "Split(Range(max(range_.low - margin, ZERO), min(range_.high + margin, scale.top)))",
    ),
    ("< 6 * margin", "< 8 * margin"),
)
PROVABLE = {
    "cycle": CYCLE,
    "lazy": LAZY,
    "rechecking": RECHECKING,
    "cycle_third": edited(CYCLE, ("length / 2", "length / 3"), ("6 * margin", "10 * margin")),
    "lazy_third": edited(
        LAZY,
        ("(cell.range.low + cell.range.high) / 2", "cell.range.low + cell.range.length / 3"),
        ("< 5 * margin", "< 8 * margin"),
        ("< 4 *", "< 6 *"),
    ),
    "cycle_twice": searching(2),
    "cycle_thrice": searching(3),
    "lazy_thrice": edited(LAZY, ("== 2 or (cell.searches == 1", "== 3 or (cell.searches >= 1")),
    "styled": STYLED,
    "outer_checks": OUTER_CHECKS,
}

# Each pattern, with what may take its place.
_MUTATIONS = {
    r"\b[4-8] \* (?=(scale\.)?margin)": ("3 * ", "5 * ", "7 * ", "12 * "),
    r"(?<=[+-] )margin": ("0 * margin", "margin / 2", "2 * margin"),
    r"(?<=[\w)] )\+(?= margin)": ("-",),
    r"/ 2": ("* Number(2, 5)",),
    r"(?<= )<(?= )": ("<=", ">"),
    r"(?<=if )too_high|(?<== )too_high": ("not too_high", "True", "False"),
    r" and high < scale\.top": ("",),
    r"Range\(ZERO, scale\.top\)": ("Range(ZERO, high)", "Range(low, scale.top)", "cell.range"),
    r"(?<=\), )[12](?=\))|(?<=== )[12]|(?<=checks=)[12]": ("0", "1", "2", "3"),
    r"begin\(range_\)(?=\n)": ("Split(range_)",),
    r"Split\(range_\)": ("Split(cell.range)", "Split(Range(guess, guess))"),
}


def mutant(seed):
    """An example with one random edit."""
    random = Random(seed)
    text = (CYCLE, RECHECKING, LAZY)[seed % 3]
    edits = [
        text[: found.start()] + new + text[found.end() :]
        for pattern, replacements in _MUTATIONS.items()
        for found in re.finditer(pattern, text)
        for new in replacements
        if new != found[0]
    ]
    return random.choice(edits)


def written(folder, text, name="learner"):
    path = folder / f"{name}.py"
    path.write_text(text)
    return path


def bound_in(report):
    """The bound of `verify --json`, as `assert_regret` takes it. Coq's log2 rounds down."""
    a, b, c = (Fraction(report[name]) for name in ("log_factor", "lie_factor", "constant"))
    power = 1 - 1 / report["dimension"]
    return lambda T, C: a * (Fraction(T**power) if power else T.bit_length() - 1) + b * C + c
