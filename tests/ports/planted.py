"""Model-written faults and legal variants for chaining.c and late.c."""

# ruff: noqa: E501

from ports.build import HERE, c_program


def built(folder, name, edits=()):
    """The command of a C port after some (old, new) edits, each of which must fit."""
    source = (HERE / name).read_text().replace('#include "port.c"', (HERE / "port.c").read_text())
    for old, new in edits:
        assert old in source, old
        source = source.replace(old, new)
    return c_program(folder, source)


# fmt: off
FLOORED = "return above / below - (above % below < 0);"
LOOK_UP = "while (id && *link && !((*link)->id && !strcmp((*link)->id, id))) link = &(*link)->next;"

# A fault's name is that of the known mistake that must be named, unless it has a space.
CHAINING_FAULTS = {
    "offset-truncated": [(FLOORED, "return above / below;")],
    "outward-counted": [("if (too_high ? w < 0 : w > ticks) return;", "")],
    "outward-at-the-top": [("w < 0 : w > ticks", "w < 0 : w >= ticks")],
    "ignored-uncounted": [("w > ticks) return;", "w > ticks) { t--; return; }")],
    "heft-at-root": [("too_high && i > 0", "too_high")],
    "one-past-the-end": [("ldexp(1, h) - 1)", "ldexp(1, h))")],
    "axes-share-cells": [("stored(axis, h, index)", "stored(0, h, index)")],
    "numerator-in-32-bits": [("floored(2 * ticks * balance,", "floored((int32_t)(2 * ticks * balance),")],
    "weight-in-16-bits": [("int64_t highs, lows, weight;", "int64_t highs, lows; uint16_t weight;")],
    "t survives start": [("    t = 0;\n", "")],
    "it stops learning after T": [
        ("static int64_t a, c, t;", "static int64_t a, c, t, horizon;"),
        ("    t = 0;", '    t = 0, horizon = setting(line, "horizon", 1);'),
        ("    t++;", "    if (t >= horizon) return;\n    t++;"),
    ],
    "L is a float": [("static real lipschitz;", "static float lipschitz;")],
    "a cube is named by 64 axes": [("axis == CUBE ? dimension : 1", "axis == CUBE ? fmin(dimension, 64) : 1")],
}
LATE_CHAINING_FAULTS = {
    "no-lag": [("(1 + 2 * lag)", "1")],
    "id-ignored": [(LOOK_UP, ""), ("            open_guesses = guess;",
                   "            open_guesses = guess, guess->next = NULL;")],
    "N is taken at the signal": [("ticks = guess->ticks;",
                                  "ticks = 1 << (20 + (t ? ilogb(t) + 2 : 0) / 2);")],
    "every cell has the root's lag": [
        ("    t++;", "    t++;\n    Cell *root = guess->path[0].cell;"
                     " int64_t behind = root->highs + root->lows - guess->path[0].count;"),
        ("(1 + 2 * lag)", "(1 + 2 * behind)"),
    ],
    "ids are doubles": [("!strcmp((*link)->id, id)",
                         "(atof(id) > 1e9 ? atof((*link)->id) == atof(id) : !strcmp((*link)->id, id))")],
}
LATE_FAULTS = {
    "stale-taken": [(" && is_unchanged(*link)", "")],
    "versions-compared": [
        ("    long long count;\n    int depth;", "    long long count, version;\n    int depth;"),
        ("cell->count};", "cell->version};"),
        ("c->count == o->count", "c->version == o->count"),
        ("is_unchanged(*link)) observe(", "is_unchanged(*link)) cell->version++, observe("),
    ],
    "oldest-first": [(LOOK_UP, "while (id && *link && (*link)->next) link = &(*link)->next;")],
    "the count is not compared": [(" && c->count == o->count", "")],
}
CHAINING_IN_DOUBLES = [
    (FLOORED, "return floor((double)above / below);"),
    ("%.17g", "%.12g"),
]
CHAINING_IN_SINGLES = [("typedef double real;", "typedef float real;"), ("%.17g", "%.9g")]
# fmt: on
