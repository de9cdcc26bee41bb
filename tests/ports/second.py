"""The model-written faults of second.c, which were listed without sight of the oracle's games."""

from pathlib import Path

from ports.build import c_program

FAULTS = {
    "absolute": {
        "child-inherits-dubious": "a child copies its parent's dubious flag",
        "A11-keeps-dubious": "settling leaves the dubious flag on",
        "A6-resets-to-L-at-floor": "the floor's own branch resets to [0, L], not [0, top]",
        "narrow-after-A8-splits": "a Y that is narrow after A8 splits with no query",
        "floor-log2f": "the floor's depth is ceilf(log2f(T))",
        "top-is-close": "A5 uses isclose(max S, top, 1e-6)",
        "depth-cap-32": "cells at depth 32 count as at the floor",
        "child-mask-64": "the child's number is a 64-bit mask",
        "rehash-loses-dubious": "growing the table (1,024 cells) drops the dubious flag",
        "no-floor-drops-4L/T": "floor=false also drops 4L/T from narrow",
        "memo-of-near-context": "the last cell is reused if the context is within 1e-7 of the last",
        "nested-field": "the parser finds a field's name inside an unknown nested object",
    },
    "absolute-rechecking": {
        "R1-by-margin": "R1 compares with 8 delta, not 2 narrow",
        "R1-at-most-16": "a loop guard allows 16 rechecks a cell",
        "R1-skips-floor": "no R1 at the floor",
        "horizon-wraps-32": "T is cast to 32 bits",
        "context-float": "contexts are kept as floats",
        "print-9-digits": "guesses are printed with %.9g",
        "top-4d": "top is 4dL for d > 1",
    },
    "absolute-unchecked": {
        "U3-not-from-birth": "a newborn narrow floor cell takes one query",
        "sibling-shares-range": "a child's Y aliases the one later siblings take",
        "floor-strict": "the floor is len < 1/T",
        "one-wraps-to-zero": "the walk takes the fractional part, so 1 becomes 0",
        "token-64": "a number is copied into a 64-byte buffer",
        "same-start-keeps-cells": "a start with the same d, L, T keeps the cells",
    },
    "pricing": {
        "count-16-bits": "c is a uint16",
        "schedule-int32": "the schedule is an int32",
        "schedule-of-default-grid": "the default schedule ignores a given grid",
        "surprise-keeps-count": "P4 keeps c",
        "P4-spares-zero": "a sale at price 0 cannot surprise, by analogy with P6",
        "rehash-loses-count": "growing the table (1,024 cells) drops c",
        "flat-index-wraps": "row-major index in a uint64",
        "key-without-separator": "indices are joined as text with no separator",
        "stale-ready": "ready survives from the previous game",
        "negative-zero-key": "-0.0 gets a key of its own",
        "line-65536": "a line buffer of 64 KiB",
    },
    "pricing-unchecked": {
        "cache-10000": "the map is emptied at 10,000 cells",
        "power-wraps": "n^(d+1) wraps in the bisection for the grid",
        "index-21-bits": "each index is packed in 21 bits",
        "index-saturates-32": "an index is cast (saturating) to int32",
        "one-clamped-on-first-axis": "the coordinate 1 is clamped on axis 0 alone",
        "ready-whole": "ready is read as an integer",
        "V2-learns-from-no-sale": "a ready cell still narrows on signal 1",
        "fraction-int64": "the parts of a fraction are read with strtoll",
        "print-15-places": "guesses are printed with %.15f",
    },
}
# These change no guess. A cell of side 1/T is never born narrow, so it plays as before and its
# children are frozen as it would be. And M2 leaves min Y, the only thing that V2 reads.
HARMLESS = {"floor-strict", "V2-learns-from-no-sale"}


def build(folder):
    """A function from the name of a fault to the command that has it."""
    command = c_program(folder, Path(__file__).with_suffix(".c").read_text(), "-O1")
    return lambda fault="": ["env", f"FAULT={fault}", *command]
